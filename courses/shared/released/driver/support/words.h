#include "launch/support/words.h"
