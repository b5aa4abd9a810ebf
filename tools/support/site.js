// Takes the place of pkgdown.js, whose libraries would have to be downloaded.
document.addEventListener("DOMContentLoaded", () => {
  const list = document.createElement("ul");
  list.className = "nav flex-column";
  for (const heading of document.querySelectorAll("main h2[id]")) {
    const link = document.createElement("a");
    link.className = "nav-link";
    link.href = `#${heading.id}`;
    link.textContent = heading.textContent;
    list.appendChild(document.createElement("li")).appendChild(link);
  }
  document.getElementById("toc")?.appendChild(list);
});
