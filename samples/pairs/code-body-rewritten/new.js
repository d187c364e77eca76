function nextTide(table, now) {
  let index = bisect(table, now);
  while (table[index].cancelled) {
    index += 1;
  }
  return table.at(index);
}
