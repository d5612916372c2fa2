// Appended to the report: clicks through every group and result, and lists what was shown.
(async () => {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
  const shown = {};
  await pause();
  app.setView({ navbarMode: "menu" });
  await pause();
  const menu = document.querySelector("nav").textContent;
  for (const group of Object.keys(categories).sort((a, b) => menu.indexOf(a) - menu.indexOf(b))) {
    app.setView({ navbarMode: "menu" });
    await pause();
    app.showCategory(group);
    await pause();
    const buttons = () => document.querySelectorAll("nav tbody tr td:last-child a:first-child");
    for (let row = 0; row < buttons().length; row++) {
      buttons()[row].click();
      await pause();
      const path = app.state.resultPath;
      const view = document.querySelector("#app img[src^='data:image/png'], #app iframe");
      const rows = () => atob(view.src.split(",")[1]).split("<tr>").length - 1;
      const size = view.tagName === "IMG" ? view.naturalWidth : rows();
      shown[path] = { group, size, caption: results[path].caption };
    }
  }
  const output = document.body.appendChild(document.createElement("output"));
  output.textContent = encodeURIComponent(JSON.stringify(shown));
})();
