/** "track 4", "tracks 2, 5-9 and 12". `numbers` are in rising order. */
export function listTracks(numbers: readonly number[]): string {
  const firsts = numbers.filter((number) => !numbers.includes(number - 1));
  const ranges = firsts.flatMap((first) => {
    let last = first;
    while (numbers.includes(last + 1)) last++;
    return last - first > 1 ? [`${first}-${last}`] : [...new Set([`${first}`, `${last}`])];
  });
  const listed = ranges.length > 1 ? `${ranges.slice(0, -1).join(', ')} and ${ranges.at(-1)}` : ranges[0];
  return `${numbers.length === 1 ? 'track' : 'tracks'} ${listed}`;
}
