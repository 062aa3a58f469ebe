const load = async (element, link) => {
  const page = new URL(link, location.href);
  page.pathname = page.pathname.replace(/(\/index\.html|\/)?$/, "/");
  const version = Number(page.searchParams.get("version"));
  const pointer = new URL(version ? `versions/${version}.txt` : "current.txt", page).href;
  const response = await fetch(pointer, { cache: "no-cache" });
  const script = (await response.clone().text()).split(/\s+/)[1];
  if (!response.ok || !script?.endsWith(".js")) throw new Error(`no scene is published at ${page}`);
  const player = await import(new URL(script, page).href);
  const world = player.embed(element, page, pointer, { [pointer]: Promise.resolve(response) });
  await world.ready.catch((why) => {
    world.destroy();
    throw new Error(`${why}`);
  });
  return world;
};
export {
  load
};
