for (int k = 1; k < count; k++) {
    total += cost[k];
}
