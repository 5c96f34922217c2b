$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  data: {enum: [published, standin]}
  seed: {type: integer, minimum: 0}
  medline_draw: {enum: [authors, seeded]}
  level: {$ref: "#/$defs/probability"}
  priors: {$ref: "#/$defs/priors"}
  solver: {$ref: "#/$defs/solver"}
  replicates: {$ref: "#/$defs/count"}
  curves:
    type: object
    additionalProperties: false
    properties:
      method: {enum: [floc, amari]}
      z_max: {$ref: "#/$defs/positive"}
      z_step: {$ref: "#/$defs/step"}
  tables:
    type: object
    additionalProperties: false
    properties:
      power: {type: number, minimum: 0.05, exclusiveMaximum: 1}
      pilot_alpha: {type: [number, "null"], exclusiveMinimum: 0, exclusiveMaximum: 1}
      example:
        type: object
        additionalProperties: false
        properties:
          lower: {$ref: "#/$defs/positive"}
          upper: {$ref: "#/$defs/positive"}
  analyses:
    type: object
    additionalProperties: false
    properties:
      medline: {$ref: "#/$defs/analysis"}
      medline-half: {$ref: "#/$defs/analysis"}
      medline-2018: {$ref: "#/$defs/analysis"}
      cochrane: {$ref: "#/$defs/analysis"}
      cochrane-untruncated: {$ref: "#/$defs/analysis"}
      cochrane-subsample: {$ref: "#/$defs/analysis"}
  corpora:
    type: object
    propertyNames: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [file]
      properties:
        # Snakemake would take braces in a path for wildcards.
        file: {type: string, pattern: "^[^{}]+$"}
        title: {type: string}
        synthetic: {type: boolean}
        cutoff: {type: number}
        upper_cutoff: {type: number}
        lump_below: {type: [number, "null"]}
        selection_ratio: {type: number}
        omega: {type: [number, string, array, "null"]}
        grid: {enum: [fine, paper]}
        # pipeline/settings.py adds `method` and the reader's options.
  sources:
    type: object
    propertyNames:
      enum: [medline, cochrane, trials, ecology, economics, politics, intelligence, psychotherapy,
             money_priming, replications, score, students, cancer_biology, protzko,
             upworthy_impressions, upworthy_clicks]
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        url: {type: string, pattern: "^https?://"}
        mirrors: {type: array, items: {type: string, pattern: "^https?://"}}
        git_sha1: {type: string, pattern: "^[0-9a-f]{40}$"}
  butterflies:
    type: object
    additionalProperties: false
    properties:
      species: {type: array, minItems: 1, items: {type: integer, minimum: 0}}
      atoms:
        type: object
        additionalProperties: false
        properties:
          first: {$ref: "#/$defs/positive"}
          last: {$ref: "#/$defs/positive"}
          count: {$ref: "#/$defs/count"}
  simulation:
    type: object
    additionalProperties: false
    properties:
      latent_studies: {$ref: "#/$defs/count"}
      resamples: {$ref: "#/$defs/count"}
      z_step: {$ref: "#/$defs/step"}
      scenarios:
        type: object
        propertyNames: {type: string, pattern: "^[A-Za-z0-9]+$"}
        additionalProperties: {$ref: "#/$defs/scenario"}
  crosscheck:
    type: object
    additionalProperties: false
    properties:
      solver: {$ref: "#/$defs/solver"}
      priors: {$ref: "#/$defs/priors"}
      floc: {$ref: "#/$defs/count"}
      amari: {type: integer, minimum: 0}
      likelihood: {type: integer, minimum: 0}
  coverage_map:
    type: object
    additionalProperties: false
    properties:
      replicates: {$ref: "#/$defs/count"}
      worst: {type: integer, minimum: 0}
      reruns: {$ref: "#/$defs/count"}
      worlds: {type: array, uniqueItems: true, items: {type: string}}

$defs:
  count: {type: integer, minimum: 1}
  positive: {type: number, exclusiveMinimum: 0}
  probability: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  step: {type: number, minimum: 0.001}
  cutoff: {type: number, minimum: 0}
  lump: {type: [number, "null"], exclusiveMinimum: 0}
  numbers: {type: array, minItems: 1, items: {type: number}}
  solver: {enum: [highs, clarabel, mosek]}
  prior: {enum: [normal-scale, unimodal, all, zcurve]}
  priors: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/prior"}}
  analysis:
    type: object
    additionalProperties: false
    properties:
      cutoff: {$ref: "#/$defs/cutoff"}
      upper_cutoff: {$ref: "#/$defs/positive"}
      lump_below: {$ref: "#/$defs/lump"}
      year: {type: integer}
  scenario:
    type: object
    additionalProperties: false
    required: [truth, prior, cutoff, estimand, z_max, methods]
    properties:
      truth:
        type: object
        additionalProperties: false
        required: [weights, means, sds]
        properties:
          weights: {$ref: "#/$defs/numbers"}
          means: {$ref: "#/$defs/numbers"}
          sds: {$ref: "#/$defs/numbers"}
      prior: {$ref: "#/$defs/prior"}
      cutoff: {$ref: "#/$defs/cutoff"}
      upper_cutoff: {$ref: "#/$defs/positive"}
      estimand: {type: string}
      z_max: {$ref: "#/$defs/positive"}
      methods:
        {type: array, minItems: 1, uniqueItems: true, items: {enum: [floc, amari, bootstrap, zcurve]}}
      pilot_alpha: {$ref: "#/$defs/probability"}
