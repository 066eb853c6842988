# Times one call in R, as protocol.ts lays down. Argument: the job, a JSON file.
local({
  missing_package <- function(name) !suppressWarnings(suppressMessages(require(name, character.only = TRUE)))
  if (!requireNamespace("jsonlite", quietly = TRUE)) quit(status = 3)
  job <- jsonlite::read_json(commandArgs(TRUE)[1])
  for (name in job$script$packages) if (missing_package(name)) quit(status = job$missingPackage)

  read_entry <- function(entry) {
    values <- readBin(entry$file, "double", file.size(entry$file) / 8)
    if (!is.null(entry$levels)) return(factor(unlist(entry$levels)[values + 1]))
    if (!is.null(entry$columns)) return(matrix(values, ncol = entry$columns, byrow = TRUE))
    values
  }
  entries <- lapply(job$entries, read_entry)
  vectors <- Filter(Negate(is.matrix), entries)
  list2env(c(job$size, entries), globalenv())
  if (length(vectors) > 0) assign("data", list2DF(vectors[lengths(vectors) == length(vectors[[1]])]), globalenv())

  evaluate <- function(code) eval(parse(text = code), globalenv())
  set.seed(1)
  if (!is.null(job$script$setup)) evaluate(job$script$setup)
  call <- evaluate(paste0("function() {\n", job$script$call, "\n}"))
  now <- if (job$clock == "wall") function() proc.time()[[3]] else function() sum(proc.time()[1:2])

  peak_bytes <- function(reset) {
    if (!file.exists("/proc/self/clear_refs")) return(NA)
    if (reset) try(cat("5", file = "/proc/self/clear_refs"), silent = TRUE)
    1024 * as.numeric(gsub("\\D", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)))
  }

  steady_seconds <- function(first, schedule) {
    calls <- 1
    time_batches <- function(budget, least) {
      times <- c()
      while (budget > 0 || length(times) < least) {
        start <- now()
        for (i in seq_len(calls)) call()
        seconds <- now() - start
        budget <- budget - seconds
        times <- c(times, seconds / calls)
        if (seconds < schedule$batch / 2) calls <<- 2 * calls
      }
      times
    }
    time_batches(schedule$warmUp - first, 0)
    median(time_batches(schedule$budget, schedule$batches))
  }

  invisible(gc())
  before <- peak_bytes(TRUE)
  start <- now()
  assign("result", call(), globalenv())
  first <- now() - start
  measurement <- list(
    bytes = peak_bytes(FALSE) - before,
    figure = if (is.null(job$script$figure)) NA else as.numeric(evaluate(job$script$figure)),
    seconds = if (first > job$schedule$slow) first else steady_seconds(first, job$schedule)
  )
  cat("\n", job$marker, jsonlite::toJSON(measurement, auto_unbox = TRUE, digits = NA, na = "null"), "\n", sep = "")
})
