/**
 * Light the lamp.
 */
function light() {
  lights += 1;
}

/**
 * Trim the wick.
 */
function trim() {
  trims += 1;
}
