int same = same_shape(l, r);
release(r);
if (same) {
    merge(l, r);
}
