"""The colours of all pictures: Okabe and Ito's, which colour-blind readers can tell apart."""

BLUE, SKY, RED, ORANGE, GREEN = "#0072B2", "#56B4E9", "#D55E00", "#E69F00", "#009E73"
