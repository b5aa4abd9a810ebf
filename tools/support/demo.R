# Are the 92 instruments of a labour supply model valid? The data are those of Mroz (1987).
library(econboot)

data("PSID1976", package = "AER")
women <- subset(PSID1976, participation == "yes")
women$nwifeinc <- with(women, (fincome - wage * hours) / 1000)

labour_supply <- hours ~ log(wage) + nwifeinc + education + age + youngkids + oldkids |
  (nwifeinc + education + age + youngkids + oldkids + experience + I(experience^2) +
     feducation + meducation + hhours + hage + heducation + tax)^2

print(jackknife_j_test(labour_supply, women, seed = 1))
