function nextTide(table, now) {
  const later = table.filter((entry) => entry.time > now);
  if (later.length === 0) {
    return null;
  }
  return later[0];
}
