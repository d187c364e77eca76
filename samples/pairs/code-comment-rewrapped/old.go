// Rotate turns the lens by one step, and reports whether
// the clockwork still has enough weight to drive it through
// the rest of the watch.
func Rotate(lens *Lens) bool {
