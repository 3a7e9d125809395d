"""Searches from many sources, for every measure.

plan = engine.plan(Question.of(graph, options), driver)   # serial, on rank 0
driver.do(plan, kernel, sink)                             # the other ranks only serve this
"""

from mpigraph.engine.planner import plan, prepared_plan
from mpigraph.engine.planner.quick import quick_plan
from mpigraph.engine.plans import Plan, Question

__all__ = ["Plan", "Question", "plan", "prepared_plan", "quick_plan"]
