#include "launch/build/manifest.h"
