const PATIENCE_MS = 8e3;
const LONGEST_PAUSE_MS = 4e3;
class Refusal extends Error {
}
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
async function findPlayer(page, address, tries) {
  const pointer = await fetch(address, { cache: tries ? "reload" : "no-cache" }).catch(async (why) => {
    if (page.origin === origin || !tries) throw why;
    await fetch(address, { mode: "no-cors", cache: "reload" });
    return fetch(address, { cache: "reload" }).catch(() => {
      throw new Refusal(`${page.origin} does not let this page read it: it must send Access-Control-Allow-Origin`);
    });
  });
  if (pointer.status === 408 || pointer.status >= 429) throw pointer.status;
  const script = (await pointer.clone().text()).split(/\s+/)[1];
  if (!pointer.ok || !script?.endsWith(".js")) throw new Refusal(`no scene is published at ${page}`);
  return { player: await import(new URL(script + (tries ? `?${tries}` : ""), page).href), pointer };
}
function untilInteractive(world) {
  const end = new AbortController();
  return new Promise((resolve) => {
    Promise.resolve(world.interactive).then(resolve);
    const giveWay = ({ detail, details }) => {
      if (!detail.includes("not arrived")) return;
      resolve();
      setTimeout(() => world.dispatchEvent(Object.assign(new CustomEvent("message", { detail }), { details })));
    };
    world.addEventListener("message", giveWay, { signal: end.signal });
  }).finally(() => end.abort());
}
const load = async (element, link) => {
  const page = new URL(link, location.href);
  page.pathname = page.pathname.replace(/(\/index\.html|\/)?$/, "/");
  const version = Number(page.searchParams.get("version"));
  const address = new URL(version ? `versions/${version}.txt` : "current.txt", page).href;
  let found;
  for (let tries = 0; !found; tries++) {
    found = await Promise.race([findPlayer(page, address, tries), sleep(PATIENCE_MS * Math.min(tries + 1, 5))]).catch((why) => {
      if (why instanceof Refusal) throw why;
      return sleep(Math.min(125 * 2 ** tries, LONGEST_PAUSE_MS) * (1 + Math.random()));
    });
  }
  const world = found.player.embed(element, page, address, { [address]: Promise.resolve(found.pointer) });
  await world.ready.then(() => untilInteractive(world)).catch((why) => {
    world.destroy();
    throw new Error(`${why}`);
  });
  return world;
};
export {
  load
};
