# Every setting of the workflow. Override one with: scripts/reproduce --config name=value
# envs/config.schema.yaml checks them.

# A run that changes any of these writes under runs/.
scope: full            # the paper's 38 rules; small: the 25 smallest; quick: 10 of low degree
arithmetic: portable   # the same machine code on any x86-64 processor with AVX2; or native

rules: build           # our solver builds its rules; or catalog, to take them from the package
symmetry: auto         # of our solver's rules; or none, or full
seed: 0
effort: 1.0

samples: 1000          # the number of vectors a in the error study
study_seed: 2207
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

# The target `search`: one job per domain, degree, kind and seed. docs/workflow.md has the kinds.
search_kinds: [group, large, own, full, anneal, mix]
search_domains: []    # empty: all of the catalogue's
search_degrees: []    # empty: 1 up to the domain's highest
search_groups: 3      # how many of the most promising groups, for the kind `group`
search_seeds: [1]
search_effort: 1.0
catalog_degrees: {
  T2: 84, C2: 51, B2: 20,
  T3: 40, C3: 45, T2xC1: 25, pyramid: 25, B3: 13,
  T4: 16, T2xT2: 15, C4: 17, T2xC2: 13, T3xC1: 15,
  T5: 12, C5: 12, T2xC3: 12, T3xT2: 12, T6: 10, C6: 10, T3xC3: 10, T3xT3: 9
}
symmetric_degrees: {
  T2: 84, C2: 51, T3: 40, C3: 45, T2xC1: 20, pyramid: 20,
  T4: 16, C4: 17, T5: 10, C5: 9, T6: 10
}
