# The public names. Type checkers read this file, and so does __init__.py.

from mpigraph.brandes import betweenness as betweenness
from mpigraph.brandes import edge_betweenness as edge_betweenness
from mpigraph.closeness import DistanceStats as DistanceStats
from mpigraph.closeness import distance_stats as distance_stats
from mpigraph.closeness import local_efficiency as local_efficiency
from mpigraph.communities import Communities as Communities
from mpigraph.communities import girvan_newman as girvan_newman
from mpigraph.distances import Nearest as Nearest
from mpigraph.distances import Routes as Routes
from mpigraph.distances import distance_matrix as distance_matrix
from mpigraph.distances import nearest as nearest
from mpigraph.distances import pair_distances as pair_distances
from mpigraph.distances import routes as routes
from mpigraph.errors import InputError as InputError
from mpigraph.formats import read as read
from mpigraph.formats import write as write
from mpigraph.graph import Attached as Attached
from mpigraph.graph import Graph as Graph
from mpigraph.hashgraph import HashGraph as HashGraph
from mpigraph.info import components as components
from mpigraph.info import diameter as diameter
from mpigraph.maxsum import max_sum as max_sum
from mpigraph.montecarlo import PathEstimate as PathEstimate
from mpigraph.montecarlo import RandomComparison as RandomComparison
from mpigraph.montecarlo import compare_with_random as compare_with_random
from mpigraph.montecarlo import simulate_paths as simulate_paths
from mpigraph.ordering import chordless_cycle as chordless_cycle
from mpigraph.ordering import fill_count as fill_count
from mpigraph.ordering import fill_in as fill_in
from mpigraph.ordering import is_chordal as is_chordal
from mpigraph.ordering import lex_m as lex_m
from mpigraph.ordering import lex_p as lex_p
from mpigraph.ordering import minimal_order as minimal_order
from mpigraph.paths import LongestPath as LongestPath
from mpigraph.paths import WeightedPath as WeightedPath
from mpigraph.paths import all_paths as all_paths
from mpigraph.paths import all_shortest_paths as all_shortest_paths
from mpigraph.paths import count_paths as count_paths
from mpigraph.paths import k_shortest_paths as k_shortest_paths
from mpigraph.paths import longest_path as longest_path
from mpigraph.paths import shortest_path as shortest_path
from mpigraph.sssp import NegativeCycleError as NegativeCycleError
from mpigraph.sssp import ShortestPathTree as ShortestPathTree
from mpigraph.sssp import shortest_paths as shortest_paths

__version__: str
