for (int k = 0; k < count; ++k) {
    total += cost[k];
}
