"use strict";
// Light or dark: as the system has it, until the reader chooses. It runs before the page is drawn.
{
  const root = document.documentElement;
  let chosen = null;
  try { chosen = localStorage.getItem("lqi-theme"); } catch { /* Storage may be switched off. */ }
  root.dataset.theme = chosen ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  addEventListener("DOMContentLoaded", () => {
    const button = document.getElementById("theme");
    button.ariaPressed = root.dataset.theme === "dark";
    button.addEventListener("click", () => {
      root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
      button.ariaPressed = root.dataset.theme === "dark";
      try { localStorage.setItem("lqi-theme", root.dataset.theme); } catch { /* As above. */ }
      dispatchEvent(new Event("resize"));
    });
  });
}
