static unsigned char table[255];
static int used = 0;
