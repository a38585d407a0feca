#include <unistd.h>

#include <iostream>

#include "renderer/io/transaction.h"
#include "tools/cevian/command.h"

int main(int count, char** words) {
  cevian::Transaction::surviveSignals();
  return cevian::runCommandLine({words + 1, words + count},
                                {std::cout, std::cerr, isatty(STDERR_FILENO) != 0});
}
