"""A page in Chromium, driven by real input events."""
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from support.daemon import wait_until


class Page:
    def __init__(self, driver, folder):
        self.driver, self.folder = driver, folder
        self.script = driver.execute_script
        self.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        self.emulate(1440, 900)

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def emulate(self, width, height, scheme="light", touch=False):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1,
                      mobile=touch)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=touch, maxTouchPoints=5)
        self.devtools("Emulation.setEmulatedMedia",
                      features=[{"name": "prefers-color-scheme", "value": scheme}])

    def open(self, url):
        self.driver.get(url)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.script("return document.querySelector(arguments[0]).textContent", selector)

    def box(self, selector):
        """Around all that matches, in pixels: left, top, right, bottom."""
        boxes = self.script("return [...document.querySelectorAll(arguments[0])]"
                            ".map((each) => each.getBoundingClientRect()).filter((box) => box.width)",
                            selector)
        return [pick(box[side] for box in boxes)
                for pick, side in ((min, "left"), (min, "top"), (max, "right"), (max, "bottom"))]

    def centre(self, selector):
        left, top, right, bottom = self.box(selector)
        return (left + right) / 2, (top + bottom) / 2

    def type(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text, Keys.TAB)

    def mouse(self, kind, point, **more):
        self.devtools("Input.dispatchMouseEvent", type=kind, x=point[0], y=point[1], **more)

    def drag(self, points):
        self.mouse("mousePressed", points[0], button="left", clickCount=1)
        for point in points[1:]:
            self.mouse("mouseMoved", point, button="left", buttons=1)
        self.mouse("mouseReleased", points[-1], button="left", clickCount=1)

    def touch(self, *steps):
        """Each step gives the place of every finger."""
        for number, fingers in enumerate([*steps, []]):
            kind = "touchEnd" if not fingers else "touchMove" if number else "touchStart"
            self.devtools("Input.dispatchTouchEvent", type=kind,
                          touchPoints=[{"x": x, "y": y} for x, y in fingers])

    def drop(self, file):
        data = {"items": [], "files": [str(file)], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.devtools("Input.dispatchDragEvent", type=kind, x=700, y=300, data=data)
        wait_until(lambda: self.text("#example :checked") == file.name, "the file to be read")

    def download(self, extension):
        self.find(f"[data-format={extension}]").click()
        file = wait_until(lambda: next((each for each in self.folder.glob(f"*-elastica.{extension}")
                                        if each.stat().st_size), None), "a download")
        content = file.read_bytes()
        file.unlink()
        return file.name, content

    def settle(self):
        """Waits for the playground to show the answer to its latest request."""
        wait_until(lambda: self.find("main").get_attribute("aria-busy") == "false", "the fit")
        self.driver.execute_async_script("requestAnimationFrame(arguments[0])")

    def rows(self):
        """The playground's table of pieces, once it has settled."""
        self.settle()
        titles, *rows = self.script("return [...document.querySelectorAll('thead tr, tbody tr')]"
                                    ".map((row) => [...row.cells].map((cell) => cell.textContent))")
        return [dict(zip(titles, row)) for row in rows]
