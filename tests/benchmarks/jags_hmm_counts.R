# Usage: Rscript jags_hmm_counts.R TABLE_FILE STATES SHAPE SCALE STAY LEAVE DRAWS WARMUP CHAINS OUT_FILE
# The table has a row for each interval: its count, its length, and any standardised covariates.
# Writes doubles [chain, draw, rates then dispersion then effects], and prints the CPU seconds of warm-up and sampling.
suppressMessages(library(rjags))
args <- commandArgs(trailingOnly = TRUE)
table <- as.matrix(read.table(args[1]))
given <- as.list(setNames(as.numeric(args[2:9]), c("k", "shape", "scale", "stay", "leave", "draws", "warmup", "chains")))
k <- given$k
p <- ncol(table) - 2
weights <- matrix(given$leave, k, k) + diag(given$stay - given$leave, k)
data <- list(
  count = table[, 1], span = table[, 2], n = nrow(table), k = k, ones = rep(1, k),
  shape = given$shape, scale = given$scale, weights = weights
)
exposure <- "for (t in 1:n) { exposure[t] <- span[t] }"
if (p > 0) {
  data <- c(data, list(z = table[, -(1:2), drop = FALSE], p = p))
  exposure <- "for (c in 1:p) { effect[c] ~ dnorm(0, 1) }
  for (t in 1:n) { exposure[t] <- span[t] * exp(inprod(effect, z[t, ])) }"
}
text <- paste("model {", exposure, "
  for (i in 1:k) {
    rate[i] ~ dgamma(shape, scale)
    P[i, 1:k] ~ ddirch(weights[i, ])
  }
  log_phi ~ dexp(1)
  phi <- exp(log_phi)
  y[1] ~ dcat(ones)
  for (t in 2:n) { y[t] ~ dcat(P[y[t - 1], 1:k]) }
  for (t in 1:n) { count[t] ~ dnegbin(1 / phi, rate[y[t]] * exposure[t] / (phi - 1)) }
}")
watched <- c("rate", "phi", if (p > 0) "effect")
out <- file(args[10], "wb")
seconds <- 0
for (chain in seq_len(given$chains)) {
  local <- data$count / data$span
  start <- list(
    .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain, log_phi = 1,
    rate = 2^seq(-1, 1, length.out = k) * mean(local), y = ceiling(k * rank(local, ties.method = "first") / data$n)
  )
  model <- jags.model(textConnection(text), data, start, n.adapt = 0, quiet = TRUE)
  used <- system.time({
    adapt(model, given$warmup, end.adaptation = TRUE, progress.bar = "none")
    draws <- jags.samples(model, watched, given$draws, progress.bar = "none")
  })
  seconds <- seconds + used[["user.self"]] + used[["sys.self"]]
  writeBin(as.vector(do.call(rbind, lapply(draws[watched], matrix, ncol = given$draws))), out)
}
close(out)
cat(seconds, "\n")
