#include <unistd.h>

#include <iostream>

#include "renderer/io/interruption.h"
#include "tools/cevian/command.h"

int main(int count, char** words) {
  cevian::removeFilesOnSignals();
  return cevian::runCommandLine({words + 1, words + count},
                                {std::cout, std::cerr, isatty(STDERR_FILENO) != 0});
}
