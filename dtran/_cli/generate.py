"""`dtran generate`: a NETGEN problem, as a DIMACS file."""

import click

from .._files import dimacs_problem, write_problem
from .._generate import DEFAULT_SEED, Recipe, recipe_of
from .common import check_paths


@click.command()
@click.argument("type", required=False)
@click.option("--sources", type=int, metavar="N")
@click.option("--sinks", type=int, metavar="N")
@click.option("--edges", type=int, metavar="N", help="NETGEN only comes near this number.")
@click.option("--supply", type=int, metavar="N", help="The total of all sources.")
@click.option("--max-cost", type=int, metavar="N", help="Costs run from 1 to this.")
@click.option("--netgen", metavar='"SEED N ..."', help="All 14 of NETGEN's inputs.")
@click.option("--seed", type=int, metavar="N", help=f"By default {DEFAULT_SEED}, or the network's.")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
def command(
    type: str | None, seed: int | None, netgen: str | None, output: str | None, **sizes: int | None
) -> None:
    """Make a random problem with NETGEN, in DIMACS format.

    For a transportation problem, give one of the paper's TYPEs (A-1 to A-3, D-1 to D-3, S-1 to
    S-3), or all five sizes. If sources, sinks and supply are equal, it is an assignment problem.

    For a network, give as TYPE one of Klingman and Mote's problems, 101 to 150. Or give --netgen
    the seed, nodes, sources, sinks, arcs, least and greatest cost, total supply, transshipment
    sources and sinks, percentage of skeleton arcs at the greatest cost, percentage of arcs with
    a capacity, and least and greatest capacity.
    """
    output = None if output == "-" else output
    check_paths("-", {"the problem": output})
    recipe = recipe_of(type, seed, netgen, **sizes)
    problem, comments = recipe.make(), [f"dtran generate {_flags(recipe)}"]
    if output is None:
        click.echo(dimacs_problem(problem, comments), nl=False)
    else:
        write_problem(output, problem, comments)


def _flags(recipe: Recipe) -> str:
    if recipe.sizes is None:
        return f'--netgen "{" ".join(map(str, recipe.inputs))}"'
    values = recipe.sizes._asdict() | {"seed": recipe.inputs.seed}
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in values.items())
