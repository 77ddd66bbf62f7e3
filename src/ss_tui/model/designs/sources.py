"""The works that the designs cite."""

SAMPLESIZE = (
    "Lockhart, T., J. Lady and J. R. Skalski. 2024. Program SampleSize 3: sample size calculations for fish "
    "and wildlife survival studies. Columbia Basin Research, University of Washington, Seattle."
)
BURNHAM = (
    "Burnham, K. P., D. R. Anderson, G. C. White, C. Brownie and K. H. Pollock. 1987. Design and analysis "
    "methods for fish survival experiments based on release-recapture. American Fisheries Society Monograph 5."
)
LEBRETON = (
    "Lebreton, J.-D., K. P. Burnham, J. Clobert and D. R. Anderson. 1992. Modeling survival and testing biological "
    "hypotheses using marked animals: a unified approach with case studies. Ecological Monographs 62:67-118."
)
OTIS = (
    "Otis, D. L., K. P. Burnham, G. C. White and D. R. Anderson. 1978. Statistical inference from capture data on "
    "closed animal populations. Wildlife Monographs 62."
)
CHAPMAN = (
    "Chapman, D. G. 1951. Some properties of the hypergeometric distribution with applications to zoological sample "
    "censuses. University of California Publications in Statistics 1:131-160."
)
DARROCH = (
    "Darroch, J. N. 1958. The multiple-recapture census I: estimation of a closed population. Biometrika 45:343-359."
)
TRIBPIT = "Columbia Basin Research. Program TribPit SampleSize, user's manual. University of Washington, Seattle."
