# Sourced by the scripts that make fixtures. Run those from the top of the repository:
#   Rscript test/AREA/fixtures/NAME.R

# jsonlite stops at 15 digits, so doubles pass through it as marked strings.
mark_doubles <- function(x) {
  if (is.list(x)) return(lapply(x, mark_doubles))
  if (!is.double(x)) return(x)
  short <- sprintf("%.15g", x)
  text <- ifelse(suppressWarnings(as.numeric(short)) == x, short, sprintf("%.17g", x))
  marked <- array(ifelse(is.finite(x), paste0("<double>", text), short), if (is.null(dim(x))) length(x) else dim(x))
  if (length(x) == 1 && is.null(dim(x)) && !inherits(x, "AsIs")) c(marked) else I(marked)
}

# Writes its named arguments to NAME.json, beside the running script, with every bit of each number.
# A data frame becomes an object of columns, a matrix an array of rows, and a vector of length one a scalar,
# unless it is wrapped in I().
write_fixture <- function(...) {
  script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
  json <- jsonlite::toJSON(mark_doubles(list(...)), auto_unbox = TRUE, na = "string", null = "null", force = TRUE)
  writeLines(gsub('"<double>([^"]*)"', "\\1", json), sub("\\.R$", ".json", script))
}
