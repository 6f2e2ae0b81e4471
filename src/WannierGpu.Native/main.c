#include "wanniergpu.h"

int main(int argc, char **argv) { return wanniergpu_main(argc, argv); }
