# conda env create -f envs/conda.yaml, then: python scripts/run_workflow.py
name: nodeelim
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
