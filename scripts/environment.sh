# Functions that install the pinned requirements into .venv. Source this from the project's root.

# Prints why the pinned packages cannot be installed for an interpreter, or nothing if they can.
objection_to() {
    "$1" -c '
import platform, shutil, sys
if not (3, 11) <= sys.version_info[:2] <= (3, 14):
    print("is Python " + platform.python_version())
elif sys.version_info[:2] == (3, 14) and not shutil.which("cc"):
    print("is Python 3.14, which needs a C compiler for the package immutables")
elif (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
    print("is built for Intel Macs, for which numba has no wheels")
' 2>/dev/null || echo "cannot be run"
}

identity_of() {
    "$1" -c 'import os, sys; print(os.path.realpath(sys.base_prefix), sys.version)' 2>/dev/null
}

# Sets $python to $PYTHON; else to the one in .venv; else to the first suitable one on the path.
choose_python() {
    objections=
    if [ -n "${PYTHON:-}" ]; then
        set -- "$PYTHON"
    else
        set -- .venv/bin/python python3 python3.13 python3.12 python3.11 python3.14
    fi
    for python in "$@"; do
        objection=$(objection_to "$python")
        [ -n "$objection" ] || return 0
        if [ -n "${PYTHON:-}" ] || [ "$objection" != "cannot be run" ]; then
            objections="$objections $python $objection."
        fi
    done
    echo "Python 3.11 to 3.14 is needed, on Linux or Apple silicon.$objections" >&2
    echo "Install one and select it with PYTHON=..., or see envs/conda.yaml." >&2
    exit 2
}

install_requirements() {
    choose_python
    if [ ! -x .venv/bin/pip ] || [ "$(identity_of "$python")" != "$(identity_of .venv/bin/python)" ]; then
        # Not $python itself, which may lie in the folder that is cleared.
        base=$("$python" -c 'import sys; print(sys._base_executable)')
        if ! "$base" -m venv --clear .venv; then
            echo "$python cannot make a virtual environment; on Debian, install python3-venv." >&2
            exit 2
        fi
    fi
    for name in "$@"; do
        if ! cat "envs/$name" pyproject.toml | cmp -s - ".venv/installed-$name"; then
            echo "Installing envs/$name into .venv" >&2
            .venv/bin/python -m pip install --quiet --requirement "envs/$name"
            .venv/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
            cat "envs/$name" pyproject.toml > ".venv/installed-$name"
        fi
    done
    PATH="$PWD/.venv/bin:$PATH"
    export PATH
}
