"""Searches from many sources, for every measure.

lengths = lengths_of(graph, options)                      # kept with the graph for its next call
plan, origin = make_plan(Question(lengths, ...))          # serial, on rank 0
driver.run(Work(kernel, inputs, plan.chunks), sink)       # the other ranks only serve this
"""
