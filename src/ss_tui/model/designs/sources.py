"""The works that the designs cite."""

from ss_tui.model.design import Source

SAMPLESIZE = Source(
    "Lockhart et al. 2024",
    "Lockhart, T., J. Lady and J. R. Skalski. 2024. Program SampleSize 3: sample size calculations for fish "
    "and wildlife survival studies. Columbia Basin Research, University of Washington, Seattle.",
)
BURNHAM = Source(
    "Burnham et al. 1987",
    "Burnham, K. P., D. R. Anderson, G. C. White, C. Brownie and K. H. Pollock. 1987. Design and analysis "
    "methods for fish survival experiments based on release-recapture. American Fisheries Society Monograph 5.",
)
LEBRETON = Source(
    "Lebreton et al. 1992",
    "Lebreton, J.-D., K. P. Burnham, J. Clobert and D. R. Anderson. 1992. Modeling survival and testing biological "
    "hypotheses using marked animals: a unified approach with case studies. Ecological Monographs 62:67-118.",
)
OTIS = Source(
    "Otis et al. 1978",
    "Otis, D. L., K. P. Burnham, G. C. White and D. R. Anderson. 1978. Statistical inference from capture data on "
    "closed animal populations. Wildlife Monographs 62.",
)
CHAPMAN = Source(
    "Chapman 1951",
    "Chapman, D. G. 1951. Some properties of the hypergeometric distribution with applications to zoological sample "
    "censuses. University of California Publications in Statistics 1:131-160.",
)
DARROCH = Source(
    "Darroch 1958",
    "Darroch, J. N. 1958. The multiple-recapture census I: estimation of a closed population. Biometrika 45:343-359.",
)
KAPLAN_MEIER = Source(
    "Kaplan and Meier 1958",
    "Kaplan, E. L. and P. Meier. 1958. Nonparametric estimation from incomplete observations. Journal of the "
    "American Statistical Association 53:457-481.",
)
POLLOCK_1989 = Source(
    "Pollock et al. 1989",
    "Pollock, K. H., S. R. Winterstein, C. M. Bunck and P. D. Curtis. 1989. Survival analysis in telemetry studies: "
    "the staggered entry design. Journal of Wildlife Management 53:7-15.",
)
BROWNIE = Source(
    "Brownie et al. 1985",
    "Brownie, C., D. R. Anderson, K. P. Burnham and D. S. Robson. 1985. Statistical inference from band recovery "
    "data: a handbook. Second edition. U.S. Fish and Wildlife Service Resource Publication 156.",
)
SKALSKI_2002 = Source(
    "Skalski et al. 2002",
    "Skalski, J. R., R. Townsend, J. Lady, A. E. Giorgi, J. R. Stevenson and R. D. McDonald. 2002. Estimating "
    "route-specific passage and survival probabilities at a hydroelectric project from smolt radiotelemetry studies. "
    "Canadian Journal of Fisheries and Aquatic Sciences 59:1385-1393.",
)
TRIBPIT = Source(
    "the TribPit SampleSize manual",
    "Columbia Basin Research. Program TribPit SampleSize, user's manual. University of Washington, Seattle.",
)
TOWNSEND = Source(
    "Townsend et al. 2006",
    "Townsend, R. L., J. R. Skalski, P. Dillingham and T. W. Steig. 2006. Correcting bias in survival estimation "
    "resulting from tag failure in acoustic and radiotelemetry studies. Journal of Agricultural, Biological, and "
    "Environmental Statistics 11:183-196.",
)
