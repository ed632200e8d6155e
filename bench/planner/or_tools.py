"""Reads a min-max problem and a time limit as JSON, and prints the routes that OR-Tools finds, or null."""
import json
import sys

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

# It takes whole costs, so the dearest becomes this many units.
UNITS = 100_000
# The longest route against the sum of all, as in OR-Tools' own guide to this problem.
SPAN_WEIGHT = 100

problem = json.load(sys.stdin)
cost, depots = problem['cost'], problem['depots']
scale = UNITS / max(map(max, cost))

manager = pywrapcp.RoutingIndexManager(len(cost), len(depots), depots, depots)
model = pywrapcp.RoutingModel(manager)
transit = model.RegisterTransitMatrix([[round(value * scale) for value in row] for row in cost])
model.SetArcCostEvaluatorOfAllVehicles(transit)
model.AddDimension(transit, 0, UNITS * len(cost), True, 'length')
model.GetDimensionOrDie('length').SetGlobalSpanCostCoefficient(SPAN_WEIGHT)

search = pywrapcp.DefaultRoutingSearchParameters()
search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
search.time_limit.FromMilliseconds(round(1000 * problem['seconds']))
found = model.SolveWithParameters(search)


def route_of(vehicle):
    at = found.Value(model.NextVar(model.Start(vehicle)))
    while not model.IsEnd(at):
        yield manager.IndexToNode(at)
        at = found.Value(model.NextVar(at))


json.dump(found and [list(route_of(vehicle)) for vehicle in range(len(depots))], sys.stdout)
