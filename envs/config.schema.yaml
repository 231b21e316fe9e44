$schema: "https://json-schema.org/draft/2020-12/schema"
description: The settings in config.yaml
type: object
additionalProperties: false
required: [
  scope, arithmetic, rules, symmetry, seed, effort, samples, study_seed, half_width, error, scopes,
  authors_folder, authors_source, search_groups, search_effort, catalog_degrees, symmetric_degrees,
]
$defs:
  count: {type: integer, minimum: 0}
  effort: {type: number, minimum: 0}
  degree: {type: integer, minimum: 1, maximum: 100}
  cases:
    type: object
    additionalProperties: {type: array, minItems: 1, items: {$ref: "#/$defs/degree"}}
properties:
  scope: {enum: [full, small, quick]}
  symmetry: {enum: [auto, none, full]}
  rules: {enum: [build, catalog]}
  seed: {$ref: "#/$defs/count"}
  effort: {$ref: "#/$defs/effort"}
  arithmetic: {enum: [portable, native]}
  samples: {type: integer, minimum: 1, maximum: 20000}
  study_seed: {$ref: "#/$defs/count"}
  half_width: {type: number, exclusiveMinimum: 0, maximum: 200}
  error: {enum: [relative, absolute]}
  scopes:
    type: object
    required: [full, small, quick]
    additionalProperties:
      type: object
      additionalProperties: false
      required: [degrees]
      properties:
        degrees: {$ref: "#/$defs/cases"}
  authors_folder: {type: string}
  authors_source: {type: string, minLength: 1}
  search_kinds: {type: array, items: {enum: [group, large, own, full, anneal, mix]}}
  search_domains: {type: array, items: {type: string}}
  search_degrees: {type: array, items: {$ref: "#/$defs/degree"}}
  search_groups: {type: integer, minimum: 1, maximum: 24}
  search_seeds: {type: array, items: {$ref: "#/$defs/count"}}
  search_effort: {$ref: "#/$defs/effort"}
  catalog_degrees: {type: object, additionalProperties: {$ref: "#/$defs/degree"}}
  symmetric_degrees: {type: object, additionalProperties: {$ref: "#/$defs/degree"}}
