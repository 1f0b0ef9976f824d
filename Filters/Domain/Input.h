#include "Convert/Leaves.h"
