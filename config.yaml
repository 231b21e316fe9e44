# Every setting of the workflow. Override one with: scripts/reproduce --config key=value
# envs/config.schema.yaml checks them. A run that changes any of the first seven writes to runs/.

scope: full       # full: the paper's 38 rules. quick: the low degrees
method: fast      # or paper
symmetry: auto    # none is the paper's setting; or full
rules: build      # or catalog, to take the rules from the package
seed: 0
effort: 1.0
arithmetic: portable   # the same machine code on any x86-64 processor with AVX2; or native

samples: 1000     # vectors a of the error study
study_seed: 2207

plain_effort: 0.25   # of the rules in results/plain/, which are made on request

scopes:
  full:
    degrees:
      T2: [3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29]
      T3: [5, 7, 9, 11, 13, 15, 17, 19, 21, 23]
      T4: [3, 5, 7, 9, 11, 13, 15]
      T2xT2: [3, 5, 7, 9, 11, 13, 15]
    plain_equations: 1400   # the largest rule in results/errors_plain.csv
    comparison: {T2: [9, 13, 17, 21], T3: [5, 7, 9], T4: [5], T2xT2: [5], C3: [6], B3: [6]}
  quick:
    degrees:
      T2: [3, 5, 7, 9]
      T3: [5, 7]
      T4: [3, 5]
      T2xT2: [3, 5]
    plain_equations: 130
    comparison: {T2: [9], T3: [5]}

# The target `replication`: some of Tables 1-4 by the method paper. `whole_replication` makes all.
replication_equations: 2600   # only the cases with at most this many equations
replication_degree15: false   # also the two cases of degree 15 in four dimensions

# The target `replay`: repeats the stored runs, from waypoint to waypoint.
replay_equations: 4000   # only the cases with at most this many equations; 4000 admits all

# The target `authors`: measures the rules that the paper's authors released, given their files.
authors_folder: ""   # with files such as T3-9.txt
authors_source: A. Slobodkins, gen-quad, commit 994f84f of March 2024, MIT licence

# The target `comparison`.
wide_comparison:
  T2: [9, 11, 13, 15, 17, 19, 21, 23, 25]
  T3: [5, 7, 9, 11]
  T4: [5, 7]
  T2xT2: [5, 7]
  C3: [6, 8]
  B3: [6, 8]
  pyramid: [7, 9]

# The target `search`: one job per domain, degree, kind and seed. docs/workflow.md has the kinds.
search_kinds: [group, large, own, full, mix]
search_domains: []    # empty: all of the catalogue's
search_degrees: []    # empty: 1 up to the domain's highest
search_cells: {}      # such as {T3: [15, 17]}; replaces the two settings above
search_groups: 3      # how many of the most promising groups, for the kind `group`
search_seeds: [1]
search_effort: 1.0
catalog_degrees: {
  T2: 84, C2: 51, B2: 20,
  T3: 40, C3: 45, T2xC1: 25, pyramid: 25, B3: 13,
  T4: 15, T2xT2: 15, C4: 17, T2xC2: 13, T3xC1: 15,
  T5: 12, C5: 12, T2xC3: 12, T3xT2: 12, T6: 10, C6: 10, T3xC3: 10, T3xT3: 9
}
symmetric_degrees: {T2: 84, T3: 40, C2: 51, C3: 45, T2xC1: 20, pyramid: 20, T4: 12, C4: 17, C5: 9}
