// Replaces only the parts that changed, so that focus and selection survive.
async function refresh() {
  try {
    const response = await fetch(location.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const part of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(part.id);
      if (fresh && fresh.innerHTML !== part.innerHTML) {
        part.replaceChildren(...fresh.childNodes);
      }
    }
    setTimeout(refresh, 700);
  } catch {
    document.getElementById("state").textContent = "The demo has stopped";
  }
}

setTimeout(refresh, 200);
