"""What the study found, in sentences. Every figure and every verdict in them is computed."""

from collections import Counter

from ..emulate.machines import DEFAULT_MACHINE, MACHINES
from .agreement import Errors
from .claims import CONTRADICTED, SAME_DIRECTION, SAME_SIZE, TOLERANCE
from .emulated import CACHE
from .runs import PROBLEMS, seeds_of
from .study import Study

_MIPS = MACHINES[DEFAULT_MACHINE].mips

RULE = (
    "Each claim is a ratio between two methods on the same problems; over several types, the "
    f"geometric mean. Ours is of the same size if it lies within {TOLERANCE:.1f} standard errors "
    "of the paper's, which allows for the noise in both samples. If not, it has the same "
    "direction when it lies on the same side of 1, and otherwise the claim is contradicted. "
    "Where the paper gives no number, only the direction can be judged."
)
OTHER_SAMPLES = "Other samples (--seed) give other errors and verdicts: see docs/study.md."
TODAY = (
    "“Today” is the processor time of our C versions on this machine, loading included. They take "
    "shortcuts that the period programs do not, so it judges nothing."
)
MODELS = (
    "DTRAN keeps the edges of one side next to each other, and links those of the other side in "
    "lists, which cost more to follow. The paper does not say which side it links, so we ran both. "
    "Each gives a model from its instructions alone, and another that adds the misses of a cache "
    f"({CACHE}). The constants are fitted on the A rows, so only the D and S rows test a model. "
    "The A rows fix the time of a miss only loosely, and it varies widely between samples."
)
# What, whether it is independent of the published results, and why.
EVIDENCE = (
    (
        "NETFLO's pivots, and DTRAN's on the S types",
        "yes",
        "Nothing was picked to fit them.",
    ),
    (
        "DTRAN's pivots on the A and D types",
        "no",
        "The page with the pricing rule is lost. We tried about 200 rules against these rows, and "
        "built on one that matched. The most-negative rows settled the scaling. The seconds of "
        "these rows share that bias.",
    ),
    (
        "Instructions and cache misses",
        "yes",
        "They come from compiling and running our source. The compiler follows IBM's FORTRAN H. "
        "The cache's size is that of a sister machine, and its shape is assumed.",
    ),
    (
        "The time of an instruction and of a miss",
        "no",
        "They are fitted on the nine A rows, and on no other.",
    ),
    (
        "The side whose edges are linked",
        "no",
        "We chose the sources after we had seen the published times, because they fit the D and S "
        "rows better. So the error on those rows is no blind prediction.",
    ),
    (
        "NETFLO's loops",
        "partly",
        "They follow the FORTRAN that survives, but we looked into them after we had seen the "
        "published times, because ours were low.",
    ),
    (
        "DTRAN's source, and the small-branch rule",
        "ours",
        "The original is lost. A looser or tighter inner loop would move every time.",
    ),
)


def setting(study: Study) -> str:
    seeds = seeds_of(study.seed)
    return (
        f"{PROBLEMS} problems of each of the paper's nine types, from NETGEN seeds {seeds[0]} to "
        f"{seeds[-1]}, solved on engine {study.engine}. Each answer was checked against its "
        f"duals. Seconds are instructions at the NAS 9050's rating of {_MIPS:g} MIPS, with nothing "
        "fitted, and ± is a standard error."
    )


def finding(study: Study) -> str:
    """The whole study in four sentences."""
    timing, tally = study.timing, Counter(each.verdict for each in study.claims)
    if study.cache:
        model, error = "An emulated System/370 with a cache", study.cache.error
    else:
        model, error = "A count of System/370 instructions", timing.all.calibrated.mean
    against, blurred = tally[CONTRADICTED], sum(each.is_blurred for each in study.claims)
    doubt = f" ({blurred} only through noise)" if blurred else ""
    return (
        f"Our DTRAN and NETFLO match the paper's mean pivots to {study.pivots.all.mean:.1%} on "
        f"average. {model}, fitted on nine of the published times, gives the other twelve to "
        f"{error:.1%} (not blindly: we had seen them). With nothing fitted, our "
        f"seconds are {timing.all.opt_2:.2f} times the paper's. In this sample, "
        f"{tally[SAME_SIZE]} of the paper's {len(study.claims)} claims hold at the published "
        f"size{doubt}, {tally[SAME_DIRECTION]} point the same way, and {against or 'none'} "
        f"{'are' if against > 1 else 'is'} contradicted."
    )


def judge(study: Study) -> str:
    if study.cache:
        return "Claims about time are judged by the model with a cache and the sources linked."
    return "Claims about time are judged by instructions alone; --cache adds the cache's misses."


def weak_verdicts(study: Study) -> str:
    faint = [each for each in study.claims if each.is_faint]
    blurred = [each for each in study.claims if each.is_blurred]
    return " ".join(
        f"{label}: {', '.join(f'“{each.claim}”' for each in findings)}."
        for label, findings in (
            ("Within chance of no effect", faint),
            ("Passed as the same size, but too noisy to tell that size from none", blurred),
        )
        if findings
    )


def details(study: Study) -> dict[str, str]:
    texts = {
        "Pivots": _pivots(study),
        "Seconds, nothing fitted": _unfitted(study),
        "Seconds, one factor": _calibrated(study),
    }
    if study.cache:
        model = study.cache.models[0]
        texts["Seconds, with the cache"] = (
            f"At {1e9 * model.instruction_seconds:.0f} ns an instruction and "
            f"{1e9 * model.miss_seconds:.0f} ns a miss, the D and S rows are off by "
            f"{_on_average(model.tested)}."
        )
    return texts


def _on_average(errors: Errors) -> str:
    return f"{errors.mean:.1%} on average (at worst {errors.worst:+.0%}, {errors.worst_row})"


def _pivots(study: Study) -> str:
    pivots = study.pivots
    cells = (row.cells["degenerate_pivots"] for row in study.rows)
    degenerate = [cell.ratio - 1 for cell in cells if cell.ratio]
    return (
        f"The 21 means are off by {_on_average(pivots.all)}, and the nine independent ones by "
        f"{pivots.independent.mean:.1%}. Degenerate pivots agree less well: from "
        f"{min(degenerate):+.0%} to {max(degenerate):+.0%} by row."
    )


def _unfitted(study: Study) -> str:
    timing = study.timing
    ratios = [row.opt_2 / row.published for row in timing.rows]
    return (
        f"At the rated {_MIPS:g} MIPS our code takes {timing.all.opt_2:.2f} times the published "
        f"seconds, as a geometric mean ({min(ratios):.2f} to {max(ratios):.2f} by row), and "
        f"{timing.all.opt_0:.2f} times without optimization. The likely cause is that a rating "
        "describes a mixed workload, and these are all short, plain instructions."
    )


def _calibrated(study: Study) -> str:
    timing = study.timing
    return (
        f"Times {timing.factor:.2f}, a factor fitted on the A rows, the D and S rows are off by "
        f"{_on_average(timing.all.calibrated)}. NETFLO's six are off by "
        f"{_on_average(timing.netflo.calibrated)}. Taken alone they give a factor of "
        f"{timing.netflo_factor:.2f}, and fit it to {timing.netflo_alone.mean:.1%}."
    )
