"""Hercules, an emulator that we did not write, runs our memory images."""

import os
import re
import subprocess
import threading

import numpy as np
import pytest

import dtran
from dtran._solving.profile import profile
from dtran.emulate.system370 import CALLER, System370

pytestmark = pytest.mark.external

CONFIGURATION = "CPUSERIAL 000001\nCPUMODEL 3081\nMAINSIZE 16\nNUMCPU 1\nARCHMODE S/370\n"
DEVICE = "000E 1403 /dev/null\n"  # it will not start without one


def run_on_hercules(program, folder, storage):
    """The storage at the disabled wait, and the number of instructions up to it.

    Each command waits for the answer to the last. A script of Hercules's own would race with it:
    its automatic operator can miss a message, and `quit` can drop the end of its log.
    """
    folder.mkdir(parents=True)
    storage.tofile(folder / "in.bin")
    (folder / "machine.cnf").write_text(CONFIGURATION + DEVICE)
    log = []

    def ask(commands, answer):
        print(commands, file=hercules.stdin, flush=True)
        for line in hercules.stdout:
            log.append(line)
            if found := re.search(answer, line):
                return found
        pytest.fail(f"Hercules never said {answer!r}:\n{''.join(log[-60:])}")

    with subprocess.Popen(
        [program, "-d", "-f", "machine.cnf"],
        cwd=folder,
        env=os.environ | {"HERCULES_RC": "/dev/stdin"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    ) as hercules:
        deadline = threading.Timer(60, hercules.kill)
        deadline.start()
        try:
            # Its count is exact only while some address is traced.
            ask("loadcore in.bin 0\nt+ fffff0-fffff2\nrestart", "Disabled wait state")
            while ask("ipending", r"CPU0000: state (\w+)")[1] != "STOPPED":
                pass
            ask(f"savecore out.bin 0 {storage.size - 1:x}", "savecore command complete")
            count = int(ask("ipending", r"instcount (\d+)")[1])
        finally:
            deadline.cancel()
            hercules.kill()
    return np.fromfile(folder / "out.bin", "u1"), count


def confirmed_run(program, folder, storage):
    """A run whose count repeats that of an earlier one.

    Each second a timer thread of Hercules resets the counter while the CPU thread adds to it,
    which can spoil a count on a busy machine.
    """
    counts = []
    for attempt in range(5):
        final, count = run_on_hercules(program, folder / str(attempt), storage)
        if count in counts:
            return final, count
        counts.append(count)
    pytest.fail(f"Hercules disagrees with itself: {counts}")


@pytest.mark.parametrize("opt", [2, 0])
@pytest.mark.parametrize("method", ["dtran", "netflo"])
def test_the_same_final_storage_and_count(method, opt, tool, tmp_path, monkeypatch):
    program, begun, calls = tool("hercules"), [], []
    prepare, proceed = System370.prepare, System370.proceed

    def record_beginning(machine, routine):
        prepare(machine, routine)
        begun.append((routine, machine.storage.copy(), machine.tally[0].sum()))

    def record_end(machine, **limits):
        if (status := proceed(machine, **limits)) is not None:
            routine, before, executed = begun.pop()
            calls.append(
                (routine, before, machine.storage.copy(), machine.tally[0].sum() - executed)
            )
        return status

    monkeypatch.setattr(System370, "prepare", record_beginning)
    monkeypatch.setattr(System370, "proceed", record_end)
    problem = dtran.generate("A-1")
    result, _, whole = profile(problem, opt, method=method)
    dtran.check(problem, result)
    assert [routine for routine, *_ in calls] == ["start", "run"]

    for routine, before, after, executed in calls:
        storage, count = confirmed_run(program, tmp_path / routine, before)
        assert count == executed
        # Below the caller lie the old PSWs and the timer.
        assert np.array_equal(storage[CALLER:], after[CALLER:])
    # What we report leaves out only the six instructions that make each call.
    assert whole.instructions == sum(executed - 6 for *_, executed in calls)
