# Reads the problem named by the first argument, as workloads.py wrote it, into a and y.
file <- file(arguments[1], "rb")
header <- readBin(file, "integer", 4)
rows <- header[1]; columns <- header[2]; entries <- header[3]
y <- readBin(file, "double", rows)
if (entries < 0) {
  a <- matrix(readBin(file, "double", rows * columns), rows)
} else {
  values <- readBin(file, "double", entries)
  indices <- readBin(file, "integer", entries)
  a <- sparseMatrix(x = values, i = indices, p = readBin(file, "integer", columns + 1), dims = c(rows, columns), index1 = FALSE)
}
close(file)
