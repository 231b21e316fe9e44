"""The figures. Each module has `data`, which reads result files, and `draw`, which reads nothing.

`contents.Drawing` names the module of each figure, and `rendering` turns it into a file.
"""
