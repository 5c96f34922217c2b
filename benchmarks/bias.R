# Egger's test and the step-function selection model, for benchmarks/bias.py.
# Reads the columns run, yi and sei, and writes whether each test finds bias, one-sided at 2.5%.
suppressMessages(library(metafor))
files <- commandArgs(trailingOnly = TRUE)
results <- read.csv(files[1], encoding = "UTF-8")

timed <- function(expression) {
  start <- proc.time()[["user.self"]]
  value <- tryCatch(suppressWarnings(expression), error = function(e) NA)
  c(value, proc.time()[["user.self"]] - start)
}

egger <- function(run) {
  test <- regtest(run$yi, sei = run$sei, model = "lm")
  test$pval < 0.05 && test$zval > 0
}

# The likelihood ratio test needs no Hessian, which would take most of the time.
selection <- function(run) {
  fit <- rma(run$yi, sei = run$sei, method = "ML")
  model <- selmodel(fit, type = "stepfun", alternative = "two.sided", steps = 0.05, skiphes = TRUE)
  model$LRTp < 0.05 && model$delta[2] < 1
}

found <- t(sapply(split(results, results$run), function(run) c(timed(egger(run)), timed(selection(run)))))
colnames(found) <- c("regtest", "regtest time", "selmodel", "selmodel time")
write.csv(found, files[2], row.names = FALSE, fileEncoding = "UTF-8")
