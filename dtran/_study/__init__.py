"""The paper's computational study, run again and set beside what it published.

runs.py and emulated.py solve; tables.py, claims.py, agreement.py and models.py compare; words.py
and grids.py say what was found, for the terminal, for report.py and for the manual alike.
"""
