if (same_shape(l, r)) {
    merge(l, r);
}
