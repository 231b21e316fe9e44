# Sourced from the project's root: makes .venv hold the pinned requirements.

install_requirements() {
    if [ ! -x .venv/bin/pip ]; then
        python=${PYTHON:-python3}
        if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "Python 3.11 or later is needed; name one with PYTHON=..." >&2
            exit 2
        fi
        "$python" -m venv .venv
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
