# The settings of the workflow. Override one with: scripts/reproduce --config name=value
# envs/config.schema.yaml checks them.

# A run that changes any of these writes under runs/.
scope: full            # the paper's 38 cases; small: the 25 smallest; quick: 10 of low degree
arithmetic: portable   # the same machine code on any x86-64 processor with AVX2; or native

rules: build           # our solver builds its rules; or catalog, to take them from the package
symmetry: auto         # of our solver's rules; or none, or full
seed: 0                # of our solver
effort: 1.0            # scales our solver's work; see docs/building.md

samples: 1000          # the number of vectors a in the error study
study_seed: 2207       # their random seed
half_width: 25.0       # a is uniform in [-half_width, half_width]^d / sqrt(d)
error: relative        # or absolute: which error the plots show and the verdicts use

scopes:
  full:
    degrees:
      T2: [3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29]
      T3: [5, 7, 9, 11, 13, 15, 17, 19, 21, 23]
      T4: [3, 5, 7, 9, 11, 13, 15]
      T2xT2: [3, 5, 7, 9, 11, 13, 15]
  small:
    degrees:
      T2: [3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29]
      T3: [5, 7, 9, 11, 13]
      T4: [3, 5, 7]
      T2xT2: [3, 5, 7]
  quick:
    degrees:
      T2: [3, 5, 7, 9]
      T3: [5, 7]
      T4: [3, 5]
      T2xT2: [3, 5]

# The target `authors`: measures the rules that the paper's authors released, given their files.
authors_folder: ""   # with files such as T3-9.txt
authors_source: A. Slobodkins, gen-quad, commit 994f84f of March 2024, MIT licence

# The target `search` has one job per domain, degree, kind and seed. The kinds build rules:
#   group    under `search_groups` groups that allow fewer nodes, then under their subgroups
#   large    briefly under many large groups, then under subgroups of the best ones
#   own      from the catalogue's rules of this and neighbouring degrees, under their own symmetries
#   full     with full symmetry, from random orbits and from the catalogue's rules
#   anneal   the same, by simulated annealing (see docs/method.md)
#   mix      from the catalogue's rules of this degree, by orbit exchange (see docs/method.md)
# A case whose rule is known to be minimal is skipped.
search_kinds: [group, large, own, full, anneal, mix]
search_domains: []    # empty: all of the catalogue's
search_degrees: []    # empty: 1 up to the domain's highest
search_groups: 3
search_seeds: [1]
search_effort: 1.0    # scales the length of each job
# The highest degree on each domain. The kinds `full` and `anneal` use `symmetric_degrees`.
catalog_degrees: {
  T2: 84, C2: 51, B2: 20,
  T3: 40, C3: 45, T2xC1: 25, pyramid: 25, B3: 13,
  T4: 16, T2xT2: 15, C4: 17, T2xC2: 13, T3xC1: 15,
  T5: 12, C5: 12, T2xC3: 12, T3xT2: 12, T6: 10, C6: 10, T3xC3: 10, T3xT3: 9
}
symmetric_degrees: {
  T2: 84, C2: 51, T3: 40, C3: 45, T2xC1: 20, pyramid: 20,
  T4: 16, T2xT2: 15, C4: 17, T5: 12, C5: 11, T6: 10
}
