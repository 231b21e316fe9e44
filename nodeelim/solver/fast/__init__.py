"""The method fast: node elimination with a Levenberg-Marquardt corrector. See docs/method.md."""
