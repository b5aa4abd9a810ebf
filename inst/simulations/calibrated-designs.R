# Published studies as arguments of iv_matrices(), for calibrated.R. diagnosis.md names the files.

dummies <- function(labels) stats::model.matrix(~ factor(labels))[, -1]

china_shock <- function(read) {
  d <- read("adh.csv.xz")
  d <- d[order(d$statefip, d$czone), ]
  controls <- cbind(as.matrix(d[c("t2", grep("^l_", names(d), value = TRUE))]), dummies(d$division))
  list(
    y = d$d_sh_empl_mfg, endogenous = d$shock, instruments = d$IV, controls = controls,
    weights = d$weights, cluster = d$statefip
  )
}

cigarettes <- function(read) {
  d <- read("cigar.csv.xz")
  d <- d[d$Year >= 78, ]
  real <- function(name) log(d[[name]] / d$CPI)
  demand <- function(instruments = real("Pimin"), absorb = d[c("State", "Year")], cluster = d$State,
                     ...) {
    list(
      y = log(d$Sales), endogenous = real("Price"), instruments = instruments,
      controls = real("NDI"), absorb = absorb, cluster = cluster, ...
    )
  }
  list(
    cigar_weighted = demand(weights = d$Pop),
    cigar_two_way = demand(absorb = d["State"], cluster = d[c("State", "Year")]),
    # California raised its tax in 1989.
    one_treated = demand(as.double(d$State == 5 & d$Year >= 89))
  )
}

# Every twelfth case of every fifteenth day.
bail <- function(read) {
  d <- read("stevenson.csv.xz")
  surprise <- d$jail3 - stats::ave(d$jail3, d$bailDate)
  by_judge <- function(summary) stats::ave(surprise, d$judge_pre, FUN = summary)
  d$leniency <- (by_judge(sum) - surprise) / (by_judge(length) - 1)
  d <- d[match(d$bailDate, unique(d$bailDate)) %% 15 == 0, ]
  d <- d[seq_len(nrow(d)) %% 12 == 1, ]
  cases <- list(
    y = d$guilt, endogenous = d$jail3, controls = cbind(d$black, d$white), absorb = d["bailDate"]
  )
  list(
    leniency = c(cases, list(instruments = d$leniency, cluster = d$judge_pre)),
    judges = c(cases, list(instruments = dummies(d$judge_pre), cluster = d$bailDate))
  )
}

examiners <- function(read) {
  d <- utils::head(read("patent_examiners.csv.xz"), 900)
  in_groups_of <- function(least, labels) table(labels)[as.character(labels)] >= least
  d <- d[in_groups_of(4, d$examiner), ]
  d <- d[in_groups_of(3, d$ind_year), ]
  list(
    y = d$ln_total_patents_appl, endogenous = d$dallowed, instruments = dummies(d$examiner),
    absorb = d["ind_year"]
  )
}

cross_sections <- function(read) {
  card <- read("card.csv")
  card <- card[seq_len(nrow(card)) %% 2 == 1, ]
  states <- read("housing.csv")
  men <- read("griliches.csv.xz")
  list(
    card_late = list(
      y = card$lwage, endogenous = as.double(card$educ > 12), instruments = card$nearc4,
      controls = cbind(card$black, card$south)
    ),
    housing = list(
      y = states$rent, endogenous = states$hsngval, controls = states$pcturban,
      instruments = cbind(states$faminc, dummies(states$region))
    ),
    interaction = list(
      y = men$lw, endogenous = men$iq * cbind(1, men$rns),
      instruments = men$kww * cbind(1, men$rns),
      controls = as.matrix(men[c("s", "expr", "tenure", "rns", "smsa")])
    )
  )
}

time_series <- function(read) {
  euler <- stats::na.omit(read("yogo_us_quarterly.csv"))
  macro <- stats::na.omit(read("stockwatson_macro.csv.xz"))
  list(
    yogo = list(
      y = euler$dc, endogenous = euler$rrf, instruments = as.matrix(euler[paste0("z", 1:4)]),
      hac = 4
    ),
    inflation = list(y = macro$inf, endogenous = macro$UR, instruments = macro$TBON_1, hac = 4)
  )
}

published_designs <- function(folder) {
  read <- function(name) {
    path <- file.path(folder, name)
    if (!file.exists(path)) stop("The folder of data lacks ", name, ".", call. = FALSE)
    utils::read.csv(path)
  }
  c(
    list(china = china_shock(read), examiners = examiners(read)), cigarettes(read), bail(read),
    cross_sections(read), time_series(read)
  )
}
