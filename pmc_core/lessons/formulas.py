"""Formulas that more than one lesson shows, each with its sentence."""

D_KERNEL = (
    "The D-kernel weighs a move against the one kernel K that made it.",
    r"\omega = \frac{\pi(x')}{q_K(x, x')}",
)
RAO_BLACKWELL = (
    "Rao-Blackwell weighs it against every kernel that could have made it.",
    r"\omega = \frac{\pi(x')}{\sum_d \alpha_d\, q_d(x, x')}",
)
DOUBLE_RAO_BLACKWELL = (
    "Double Rao-Blackwell averages over every possible parent as well, at a cost of N² densities.",
    r"\omega = \frac{\pi(x')}{\sum_d \alpha_d \sum_j \bar\omega_j\, q_d(x_j, x')}",
)
ALPHA_UPDATE = (
    "A kernel's next share is the weight that its particles earned.",
    r"\alpha_d^{t+1} = \sum_i \bar\omega_i\, \mathbf{1}[K_i = d]",
)
KL = (
    "A mixture is judged by this divergence, with X and X′ independent draws of π. It is convex in α.",
    r"\mathrm{KL}(\alpha) = \mathbb{E}\left[\log \frac{\pi(X')}{\sum_d \alpha_d\, q_d(X, X')}\right]",
)
RECURSION = (
    "As N → ∞ the Rao-Blackwell update becomes the map F, which never raises KL (Douc et al. 2007).",
    r"F(\alpha)_d = \alpha_d\, \mathbb{E}\left[\frac{q_d(X, X')}{\sum_j \alpha_j\, q_j(X, X')}\right]",
)
ESTIMATE = (
    "The estimate of the mean of h, and its squared standard error.",
    r"\hat h = \sum_i \bar\omega_i\, h(x_i), \qquad \mathrm{se}^2 = \sum_i "
    r"\bar\omega_i^2\, (h(x_i) - \hat h)^2",
)
VARIANCE = (
    "N times the variance of the weighted estimate of h tends to this.",
    r"\sigma_h^2(\alpha) = \mathbb{E}\left[\frac{(h(X') - \pi(h))^2\, "
    r"\pi(X')}{\sum_d \alpha_d\, q_d(X, X')}\right]",
)
MIXTURE_MEANS = (
    "The data come from two normal laws with known shares and sd. The priors have variance 10σ², "
    "and the truth is from a grid.",
    r"\pi(\mu_1, \mu_2) \propto \text{prior} \times \prod_j \left[p\, \mathcal{N}(y_j; \mu_1, \sigma^2) + "
    r"(1 - p)\, \mathcal{N}(y_j; \mu_2, \sigma^2)\right]",
)
METROPOLIS = (
    "A random walk proposes y = x + a Gaussian step, and moves there with this chance. Otherwise it stays.",
    r"\min\left(1,\ \frac{\pi(y)}{\pi(x)}\right)",
)
SOJOURNS = (
    "A draw x is held for a time ξ whose mean is proportional to its weight. The time average is then a "
    "weighted average.",
    r"\mathbb{E}[\xi \mid x] = \kappa\, w(x), \qquad \hat h = \frac{\sum_n \xi_n\, h(x_n)}{\sum_n \xi_n}",
)
AMIS = (
    (
        "Naive recycling keeps the first weight. Original and modified AMIS both report the second, "
        "against all proposals so far.",
        r"\frac{\pi(x)}{q_t(x)}, \qquad \frac{\pi(x)}{\sum_k N_k\, q_k(x) \,/ \sum_k N_k}",
    ),
    (
        "The next proposal gets the weighted moments: of all draws in the original, and of the latest "
        "batch with its first weights in the others.",
        r"\mu = \sum_i \bar\omega_i\, x_i, \qquad \Sigma = \sum_i \bar\omega_i\, (x_i - \mu)(x_i - \mu)^\top",
    ),
)
EXPERTS = (
    (
        "An ancestor x is chosen by its weight times a multiplier a, and moved to z by the kernel r. q is "
        "the prior kernel and g the likelihood.",
        r"w = \frac{q(x, z)\, g(z)}{a(x)\, r(x, z)}",
    ),
    (
        "The kernel is a mixture of regressions on f = (x, 1), with logistic gates. Online EM fits it to "
        "the weighted pairs.",
        r"r(x, z) = \sum_j \frac{e^{\beta_j^\top f}}{\sum_k e^{\beta_k^\top f}}\; \rho(z;\ M_j f,\ \Sigma_j)",
    ),
)
