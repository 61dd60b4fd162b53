"""The kernels and the table of the minimum-variance example in Robert's slides."""

SLIDES_KERNELS = "normal: gaussian independent; Cauchy: cauchy independent; g*: rayleigh independent"
# The slides' table: at iteration t, α and the variance.
PRINTED = {
    1: (0.1, 0.8, 0.1, 0.982),
    2: (0.112, 0.715, 0.173, 0.926),
    3: (0.116, 0.607, 0.276, 0.863),
    5: (0.108, 0.357, 0.534, 0.742),
    10: (0.049, 0.062, 0.888, 0.650),
    15: (0.026, 0.015, 0.958, 0.640),
    20: (0.019, 0.004, 0.976, 0.638),
}
