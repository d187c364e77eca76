static unsigned char table[256];
static int used = 0;
