"""A route a row: limits, networks, and amounts in their several places."""

import math

import pytest
from test_layouts import reading
from test_reading import optimum

import dtran

LIST = "From,To,Cost,Supply,Demand\nN,A,8,35,45\nN,B,6,35,40\nM,A,9,50,45\nM,B,12,50,40\n"
ARCS = "From,To,Cost,Capacity\nN,Hub,1,\nHub,A,2,8\nHub,B,2,3\nN,B,9,inf\n\n"


def with_columns(*columns):
    rows = zip(LIST.split(), *columns, strict=True)
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_limits_on_routes():
    found = reading(with_columns(["Max flow", "", 30, "no limit", 50], ["Minimum", 0, "", 7, ""]))
    assert found.problem.capacity.tolist() == [2**63 - 1, 30, 2**63 - 1, 50]
    assert found.problem.minimum.tolist() == [0, 0, 7, 0]
    assert dict(found.account)["Capacities"] == "F2:F5" and not found.notes
    assert optimum(found.problem) == 5 * 8 + 30 * 6 + 40 * 9 + 10 * 12
    capacity = reading(with_columns(["Capacity", "", 30.5, "", 9])).problem.capacity
    assert capacity.tolist() == [math.inf, 30.5, math.inf, 9]


@pytest.mark.parametrize(
    "nodes",
    [
        "Node,Supply,Demand\nN,10,\nA,,6\nB,0,4\nTotal,10,10\n",
        "Plant,Capacity\nN,10\n\nShop,Demand\nA,6\nB,4\n",
        "Node,Balance\nN,10\nHub,0\nA,-6\nB,-4\n",
        "Node,Supply/Demand\nN,-10\nA,6\nB,4\n",
        "Node,Supply/Demand\nN,10\nA,6\nB,4\n",
        "Node,Supply\nN,10\nA,-6\nB,-4\n",
        "Node,Demand\nN,-10\nA,6\nB,4\n",
    ],
)
def test_a_name_at_both_ends_makes_a_network(nodes):
    network, _, notes = reading(ARCS + nodes)
    assert isinstance(network, dtran.Network) and not notes
    assert (network.names, network.balance.tolist()) == (("N", "Hub", "A", "B"), [10, 0, -6, -4])
    assert (network.tail.tolist(), network.head.tolist()) == ([0, 1, 1, 0], [1, 2, 3, 3])
    assert optimum(network) == 9 * 3 + 9


@pytest.mark.parametrize(
    "headings",
    [
        "Supply point,Demand point,Distance,Supply limit,Required",
        "sourceId,targetId,unitCost,source_capacity,target_demand",
        "PLANT,TOWN,TOTAL COST,STOCK,ORDERS",
        "plant_id,warehouse_id,cost,supply,demand",
        "Origen,Destino,Costo,Oferta,Demanda",
        "Von,Nach,Transportkosten,Angebot,Bedarf",
    ],
)
def test_other_headings(headings):
    problem, _, notes = reading(headings + LIST[LIST.index("\n") :])
    assert (problem.source_names, optimum(problem), notes) == (("N", "M"), 675, [])


@pytest.mark.parametrize("gap", ["", ","])
def test_lists_beside_the_routes_keep_their_own_names(gap):
    rows = ["From,To,Cost|Mill,Supply|Bakery,Demand", "N,A,8|M,50|A,45", "M,B,12|N,35|B,40"]
    text = "\n".join([*rows, "N,B,6|,|,", "M,A,9|,|,\n"]).replace("|", "," + gap)
    problem, _, notes = reading(text)
    assert (problem.supply.tolist(), optimum(problem), notes) == ([35, 50], 675, [])


@pytest.mark.parametrize("heading", ["Min charge", "Max transit days", "Truck capacity"])
def test_a_limit_that_may_be_of_something_else(heading):
    (note,) = reading(with_columns([heading, 1, 2, 3, 4])).notes
    assert f"'{heading}' was read as the" in note


def test_the_capacity_of_a_depot_is_not_taken_for_goods_in_silence():
    (note,) = reading(ARCS + "Node,Capacity,Demand\nN,10,\nHub,9,\nA,,6\nB,,4\n").notes
    assert "the capacity of 'Hub' was read as goods of its own" in note


def test_an_unlimited_supply():
    assert reading(LIST.replace("50", "inf")).problem.supply.tolist() == [35, 85]


DOUBTED = [
    (LIST.replace("Supply", "Capacity"), "'Capacity' was read as each source's supply"),
    (LIST.translate(str.maketrans("NMAB", "1212")), "read as a source and a separate sink"),
    (with_columns(["Miles", 70, 20, 35, 90]), "passed over: F2:F5"),
    (with_columns(["drive_time_min", 10, 12, 14, 15]), "no role, and were passed over: F2:F5"),
    (with_columns(["Active", "yes", "no", "yes", "yes"]), "passed over: F3 ('no')"),
    (with_columns(["Currency", "EUR", "PLN", "EUR", "EUR"]), "speaks of EUR and PLN"),
    (with_columns(["Limit", 99, "-", 99, 99]), "line 3: the capacity was read as no limit"),
    (LIST + "N,A,11,35,45\n", "the route from 'N' to 'A' stands twice"),
    (LIST.replace("N,A,8", "N,A,"), "line 2: the cost is empty, and was read as no route"),
    (LIST.replace("Cost", "Profit"), "speaks of profit"),
    (LIST.replace("12,50,40", "12,50"), "line 5 has fewer cells"),
]


@pytest.mark.parametrize(("text", "note"), DOUBTED, ids=[note for _, note in DOUBTED])
def test_read_with_a_warning(text, note):
    problem, _, (only,) = reading(text)
    assert optimum(problem) == 675 and note in only


def test_names_that_nearly_agree():
    (note,) = reading(LIST.replace("N,B", "N.,B")).notes
    assert "'N' and 'N.' were read as two places" in note


def test_a_place_with_a_supply_and_a_demand():
    network, _, (note,) = reading(ARCS + "Node,Supply,Demand\nN,9,\nHub,3,2\nA,,6\nB,,4\n")
    assert network.balance[1] == 1 and "'Hub' has a supply and a demand" in note


REFUSED = [
    (
        LIST.replace("6,35", "6,30"),
        "line 2: the supply of N is 35, but line 3: the supply of N is 30",
    ),
    (LIST.replace("50", ""), "the supply of M is missing"),
    (LIST.replace("M,B", "m,B"), "line 5: 'm' stands also in line 4"),
    (LIST.replace("M,B", ",B"), "line 5 has a cost, but lacks the name"),
    (LIST.replace("12,50,40", "tbd,,"), "line 5: the cost is 'tbd', not a number"),
    (LIST.replace("12", "1,200"), "line 5 has a cell too many"),
    (LIST.replace("45", "-45"), "line 2: the demand of A is -45, which is negative"),
    (
        LIST.replace("Demand", "Load"),
        "needs Supply and Demand, or Balance, but has supply in D2:D5",
    ),
    ("Product,Mill,Bakery,Cost\nRye,N,A,8\n", "several columns of names may be the ends"),
    (LIST + LIST, "line 6 begins a second list of routes"),
    (with_columns(["Fixed cost", 1, 2, 3, 4]), "'Cost' and 'Fixed cost' may each be the cost"),
    (with_columns(["Max", 1, -2, 3, 4]), "line 3: the capacity is -2, which is negative"),
    (with_columns(["Min", 1, 2, 3, 4]).replace("N,B,6", "N,B,x"), "but there is no such route"),
    (ARCS, "a list of routes, from line 2 on, with no supplies or demands"),
    (ARCS + "Node,Supply,Demand\nN,10,\nA,,5\nA,,5\nB,,0\n", "the demand of A stands twice"),
    (ARCS + "Node,Balance\nN,10\nHub,2\nA,6\nB,4\n", "do not tell supplies from demands"),
    ("From,To,Cost,Balance\nN,A,1,5\n", "the amount may belong to either end"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refused_with_the_cause(text, message):
    with pytest.raises(dtran.InputError) as refusal:
        reading(text)
    assert message in str(refusal.value)
