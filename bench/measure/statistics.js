function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.round((sorted.length - 1) * share)];
}

/** The median, and the quartiles as the spread. */
function summarize(values) {
  const at = (share) => Number(quantile(values, share).toPrecision(4));
  return { median: at(0.5), low: at(0.25), high: at(0.75) };
}

module.exports = { summarize };
