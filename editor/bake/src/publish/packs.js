// This scene has more blobs than its host takes files, so the smaller ones lie together in packs.
// For each pack: its path, and the start of the name and the length of each of its blobs.
const packs = JSON.parse(document.currentScript.dataset.packs);
const places = new Map();
for (const [path, blobs] of packs) {
  let end = 0;
  for (const [name, length] of blobs) places.set(name, { path, start: end, end: (end += length) });
}
const fetchFile = window.fetch;
window.fetch = async (address, options) => {
  const place = places.get(/\/blobs\/(\w{12})\w{12}$/.exec(address)?.[1]);
  if (!place) return fetchFile(address, options);
  // A pack never changes, so the browser's copy serves its other blobs.
  const pack = await fetchFile(place.path, { ...options, cache: options?.cache === "reload" ? "reload" : "force-cache" });
  return pack.ok ? new Response((await pack.blob()).slice(place.start, place.end)) : pack;
};
