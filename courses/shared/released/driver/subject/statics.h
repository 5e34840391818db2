#include "launch/subject/statics.h"
