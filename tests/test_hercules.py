"""Hercules, an emulator that we did not write, runs our memory images."""

import re
import subprocess

import numpy as np
import pytest

import dtran
from dtran._solving.profile import profile
from dtran.emulate.system370 import CALLER, System370

pytestmark = pytest.mark.external

CONFIGURATION = "CPUSERIAL 000001\nCPUMODEL 3081\nMAINSIZE 16\nNUMCPU 1\nARCHMODE S/370\n"
DEVICE = "000E 1403 /dev/null\n"  # it will not start without one
# Its count is exact only while some address is traced. A disabled wait sets off the second script.
START = "hao tgt HHCCP011I\nhao cmd script end.rc\nloadcore in.bin 0\nt+ fffff0-fffff2\nrestart\n"
END = "pause 1\nipending\nsavecore out.bin 0 {last:x}\nquit\n"


def begin_hercules(program, folder, storage):
    folder.mkdir()
    storage.tofile(folder / "in.bin")
    (folder / "machine.cnf").write_text(CONFIGURATION + DEVICE)
    (folder / "hercules.rc").write_text(START)
    (folder / "end.rc").write_text(END.format(last=storage.size - 1))
    with (folder / "log").open("w") as log:
        command = [program, "-d", "-f", "machine.cnf"]
        return subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )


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

    runs = [begin_hercules(program, tmp_path / name, before) for name, before, *_ in calls]
    try:
        for run in runs:
            run.wait(timeout=60)
    finally:
        for run in runs:
            run.kill()
            run.wait()
    for name, _, after, executed in calls:
        log = (tmp_path / name / "log").read_text(errors="replace")
        assert int(re.search(r"instcount (\d+)", log)[1]) == executed
        # Below the caller lie the old PSWs and the timer.
        assert np.array_equal(
            np.fromfile(tmp_path / name / "out.bin", "u1")[CALLER:], after[CALLER:]
        )
    # What we report leaves out only the six instructions that make each call.
    assert whole.instructions == sum(executed - 6 for *_, executed in calls)
