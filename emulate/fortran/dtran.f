      IMPLICIT INTEGER (A-Z)
$state
$varray
      DATA OPTIML/0/, INFEAS/2/
C
      CALL INPUT(PLACES, CHOICE, NOSCAL)
      IF (CHOICE .LT. 0 .OR. CHOICE .GT. 2) GO TO 30
      IF (NOSCAL .LT. 0 .OR. NOSCAL .GT. 1) GO TO 30
      CALL GROUP
      CALL CHAIN
      RULE = CHOICE
      SCALED = 1 - NOSCAL
      STDARD = 1
      VLAST = NVERT + 1
      DO 10 V = 1, VLAST
         INBRCH(V) = 0
         ADJUST(V) = 0
   10 CONTINUE
C
      CALL START
      CALL RUN(STATUS)
C
C     THE PROBLEM HAS NO PLAN IF THE BEST COVER EXCEEDS SOME WEIGHT.
      DO 20 V = 1, NVERT
         IF (STATUS .EQ. OPTIML .AND. Y(V) .LT. 0) STATUS = INFEAS
   20 CONTINUE
      CALL OUTPUT(STATUS, PLACES)
      STOP
C
   30 WRITE (6,40)
      STOP 2
   40 FORMAT (' CARD 1: THE RULE MUST BE 0, 1 OR 2, AND THE SIXTH',
     *   ' FIELD 0 OR 1')
      END
C
      SUBROUTINE CHAIN
C
C     THE EDGES COME GROUPED BY SOURCE. CHAIN EACH SOURCE'S IN THAT
C     ORDER, AND GROUP THEM ALL BY SINK. UNTIL AN EDGE HAS BEEN MOVED,
C     SINK HOLDS ITS NEW PLACE.
C
      IMPLICIT INTEGER (A-Z)
$state
$varray
$earray
C
      LINKED = 1
      VLAST = NVERT + 1
      DO 10 V = 1, VLAST
         FSTOUT(V) = 0
         FSTIN(V) = 0
   10 CONTINUE
      FSTIN(1) = 1
      IF (NEDGE .LT. 1) GO TO 30
      DO 20 E = 1, NEDGE
         V = SINK(E)
         FSTIN(V) = FSTIN(V) + 1
   20 CONTINUE
   30 DO 40 V = 2, VLAST
         FSTIN(V) = FSTIN(V) + FSTIN(V - 1)
   40 CONTINUE
      IF (NEDGE .LT. 1) RETURN
C
C     EACH RUN IS FILLED FROM ITS END.
      DO 50 K = 1, NEDGE
         E = NEDGE + 1 - K
         V = SINK(E)
         FSTIN(V) = FSTIN(V) - 1
         SINK(E) = FSTIN(V)
         V = SOURCE(E)
         NXTOUT(E) = FSTOUT(V)
         FSTOUT(V) = SINK(E)
   50 CONTINUE
C
      V = 1
      DO 80 E = 1, NEDGE
   60    PLACE = SINK(E)
         IF (PLACE .EQ. E) GO TO 70
            CALL SWAP(SOURCE, E, PLACE)
            CALL SWAP(SINK, E, PLACE)
            CALL SWAP(COST, E, PLACE)
            CALL SWAP(NXTOUT, E, PLACE)
         GO TO 60
   70    SINK(E) = V
         IF (FSTIN(V + 1) .GT. E) GO TO 80
            V = V + 1
         GO TO 70
   80 CONTINUE
      RETURN
      END
