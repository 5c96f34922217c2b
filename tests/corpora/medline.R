# Rscript medline.R FILE.RData SAMPLE.csv ROWS
# Writes a SYNTHETIC tibble with the columns of MEDLINE, and the sample that dplyr draws from it.
suppressMessages(library(dplyr))
arguments <- commandArgs(trailingOnly = TRUE)
n <- as.integer(arguments[3])

set.seed(1)
sds <- sample(c(1.256, 3.505, 7.911, 26.43), 4 * n, TRUE, c(0.825, 0.136, 0.030, 0.009))
latent <- rnorm(4 * n, 0, sqrt(1 + sds^2))
z <- latent[abs(latent) >= 1.96 | runif(4 * n) < 0.0784][seq_len(n)]
se <- rlnorm(n, log(0.25), 0.4) / sqrt(1 + z^2 / 25)
abstract <- sample.int(n %/% 2.7, n, TRUE)
spoilt <- function(x, share, value) replace(x, runif(n) < share, value)
complete <- tibble(
  pubmed = sample.int(30000000, n)[abstract] + 0,
  journal = paste("Synthetic journal", abstract %% 5000),
  lower = round(exp((z - 1.96) * se), 2) |> spoilt(0.002, NA) |> spoilt(0.002, 0),
  mean = round(exp(z * se), 2),
  upper = round(exp((z + 1.96) * se), 2),
  ci.level = spoilt(rep(0.95, n), 0.03, 0.9) |> spoilt(0.03, NA),
  Year = 1995 + abstract %% 25,
  source = spoilt(rep("Abstract", n), 0.25, "Full-text"),
  mistake = runif(n) < 0.01
)
equal <- runif(n) < 0.002
complete$lower[equal] <- complete$upper[equal]
before <- after <- data.frame(n = 1:2)
save(before, complete, after, file = arguments[1])

set.seed(2025)
drawn <- complete |>
  mutate(z = ((log(lower) + log(upper)) / 2) / ((log(upper) - log(lower)) / (2 * 1.96))) |>
  filter(!mistake, source == "Abstract", ci.level == 0.95, !is.na(z)) |>
  group_by(pubmed) |>
  slice_sample(n = 1) |>
  ungroup() |>
  filter(Year >= 2000, Year <= 2018, is.finite(z))
write.csv(data.frame(z = sprintf("%a", drawn$z), year = drawn$Year), arguments[2], row.names = FALSE)
