# Serves glmnet. worker.go gives the protocol.

suppressPackageStartupMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1) # no early exit from a path

read_table <- function(path) {
  input <- file(path, "rb")
  on.exit(close(input))
  take <- function(type, count) readBin(input, type, count, endian = "little")
  shape <- take("integer", 4)
  y <- take("double", shape[1])
  values <- take("double", shape[3])
  x <- if (shape[4] == 1) {
    matrix(values, shape[1], shape[2])
  } else {
    offsets <- take("integer", shape[2] + 1)
    new("dgCMatrix", x = values, p = offsets, i = take("integer", shape[3]), Dim = shape[1:2])
  }
  colnames(x) <- rep("", shape[2]) # or glmnet makes names on the clock
  list(path = path, x = x, y = y)
}

numbers <- function(text) scan(text = text, quiet = TRUE)

# Returns the response in the form that glmnet takes for the request's loss.
response <- function(y, request) {
  if (request$loss == "cox") return(cbind(time = y, status = numbers(request$events)))
  if (request$loss == "multinomial") return(diag(numbers(request$outputs))[y + 1, ])
  if (isTRUE(nzchar(request$responses))) matrix(numbers(request$responses), length(y)) else y
}

family_of <- function(y, request) {
  switch(request$loss, squared = if (is.matrix(y)) "mgaussian" else "gaussian", logistic = "binomial", request$loss)
}

fit_path <- function(x, y, lambdas, request, offsets = NULL) {
  # A path's storage is pmax numbers for each λ, so pmax is kept near what it needs.
  pmax <- if (length(lambdas) == 1) ncol(x) else min(ncol(x), 4 * nrow(x) + 1000)
  fit <- glmnet(x, y,
    family = family_of(y, request), offset = offsets,
    lambda = lambdas, standardize = FALSE, intercept = request$intercept == "true" && request$loss != "cox",
    thresh = numbers(request$tol), maxit = 1e9, pmax = pmax, type.gaussian = request$mode,
    type.multinomial = if (identical(request$penalty, "joint")) "grouped" else "ungrouped"
  )
  if (fit$jerr != 0) stop("the path ended early with code ", fit$jerr)
  list(first = 0, coefs = fit$beta, intercepts = fit$a0)
}

losses <- function(fitted, y, request) {
  if (request$loss == "logistic") log1p(exp(-y * fitted)) else (fitted - y)^2
}

cross_validate <- function(x, y, lambdas, fold_of, request) {
  error <- 0
  blocks <- lapply(sort(unique(fold_of)), function(fold) {
    held <- fold_of == fold
    block <- fit_path(x[!held, ], y[!held], lambdas, request)
    fitted <- sweep(as.matrix(x[held, ] %*% block$coefs), 2, block$intercepts, "+")
    error <<- error + colSums(losses(fitted, y[held], request))
    block
  })
  best <- unname(which.min(error))
  refit <- fit_path(x, y, lambdas[rev(seq(best, 1, by = -10))], request)
  last <- length(refit$intercepts)
  c(blocks, list(list(
    first = best - 1, coefs = refit$coefs[, last, drop = FALSE], intercepts = refit$intercepts[last]
  )))
}

records <- function(block) {
  outputs <- if (is.list(block$coefs)) block$coefs else list(block$coefs)
  steps <- ncol(outputs[[1]])
  intercepts <- matrix(if (is.null(block$intercepts)) 0 else block$intercepts, length(outputs), steps)
  lapply(seq_len(steps), function(k) lapply(seq_along(outputs), function(output) {
    coefs <- outputs[[output]]
    part <- coefs@p[k] + seq_len(coefs@p[k + 1] - coefs@p[k])
    c(block$first + k - 1, intercepts[output, k], length(part), coefs@i[part], coefs@x[part])
  }))
}

run <- function(data, request) {
  lambdas <- numbers(request$lambdas)
  fold_of <- numbers(request$folds)
  y <- response(data$y, request)
  offsets <- if (isTRUE(nzchar(request$offsets))) numbers(request$offsets)
  gc() # the first collection after a fork copies the whole heap, which is not glmnet's cost
  say("start", Sys.getpid())
  cpus <- NULL
  repeat {
    cpu <- sum(proc.time()[1:2])
    wall <- as.double(Sys.time())
    blocks <- if (length(fold_of) > 0) {
      cross_validate(data$x, data$y, lambdas, fold_of, request)
    } else {
      list(fit_path(data$x, y, lambdas, request, offsets))
    }
    wall <- as.double(Sys.time()) - wall
    cpus <- c(cpus, min(wall, sum(proc.time()[1:2]) - cpu + 0.001)) # it counts milliseconds
    if (length(cpus) >= numbers(request$repeats) || sum(cpus) >= numbers(request$budget)) break
  }
  say("time", min(cpus))
  writeBin(unlist(lapply(blocks, records), use.names = FALSE), request$out, endian = "little")
}

# R loads code and finds methods on first use, which must not happen on the clock.
warm_up <- function() {
  x <- matrix(rnorm(600), 60)
  y <- sign(rnorm(60))
  for (layout in list(x, as(x, "CsparseMatrix"))) {
    for (loss in c("squared", "logistic")) {
      request <- list(loss = loss, intercept = "true", tol = "1e-7", mode = "naive")
      cross_validate(layout, y, c(0.1, 0.01), rep(1:3, 20), request)
    }
    others <- list(poisson = y + 1, cox = cbind(time = 1:60, status = 1), squared = x[, 1:2], multinomial = diag(3)[rep(1:3, 20), ])
    for (loss in names(others)) {
      request$loss <- loss
      suppressWarnings(fit_path(layout, others[[loss]], c(0.1, 0.01), request))
    }
  }
}

requests <- file("/dev/fd/3", "r", raw = TRUE)
replies <- file("/dev/fd/4", "w", raw = TRUE)
say <- function(...) {
  writeLines(paste(...), replies)
  flush(replies)
}

warm_up()
invisible(compiler::enableJIT(0)) # or each forked run would compile this file again
data <- NULL
while (length(line <- readLines(requests, 1)) == 1) {
  fields <- strsplit(line, "\t", fixed = TRUE)[[1]]
  request <- setNames(as.list(sub("^[^=]*=", "", fields)), sub("=.*", "", fields))
  if (!identical(data$path, request$data)) data <- read_table(request$data)
  suppressWarnings(parallel::mccollect(parallel::mcparallel(
    tryCatch(run(data, request), error = function(e) say("error", gsub("\\s+", " ", conditionMessage(e))))
  )))
  say("end")
}
