# For a machine without a supported Python. This gives only the interpreter, and the scripts then
# install the pinned packages into .venv as usual:
#
#     conda env create --file envs/conda.yaml
#     conda run --no-capture-output --name nodeelim scripts/reproduce
name: nodeelim
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
