"""A page in Chromium, driven by real input events."""
import json

from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from support.daemon import wait_until


class Page:
    def __init__(self, driver, folder):
        self.driver = driver
        self.downloads = folder / "downloads"
        self.downloads.mkdir(exist_ok=True)
        self.script = driver.execute_script
        self.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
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

    def click(self, point, count=1):
        for kind in ("mousePressed", "mouseReleased"):
            self.mouse(kind, point, button="left", clickCount=count)

    def point_on(self, selector, share):
        """The pixel at a share of an SVG path's length."""
        return self.script("const path = document.querySelector(arguments[0]);"
                           "const at = path.getPointAtLength(arguments[1] * path.getTotalLength());"
                           "const {x, y} = at.matrixTransform(path.getScreenCTM()); return [x, y]",
                           selector, share)

    def choose(self, selector, text):
        Select(self.find(selector)).select_by_visible_text(text)
        self.settle()

    def drop(self, file, shown_as=None):
        data = {"items": [], "files": [str(file)], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            self.devtools("Input.dispatchDragEvent", type=kind, x=700, y=300, data=data)
        wait_until(lambda: self.text("#example :checked") == (shown_as or file.name), "the file to be read")

    def download(self, kind):
        """The name and the bytes of what a button saves. `kind` is a format, or the button's selector."""
        self.settle()
        self.find(kind if kind.startswith("#") else f"[data-format={kind}]").click()
        file = wait_until(lambda: next((each for each in self.downloads.glob("[!.]*")
                                        if each.suffix != ".crdownload" and each.stat().st_size), None),
                          "a download")
        content = file.read_bytes()
        file.unlink()
        return file.name, content

    def answer(self):
        return json.loads(self.download("json")[1])

    def copied(self, button):
        self.devtools("Browser.grantPermissions",
                      permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
        self.script("document.querySelector('#toast').replaceChildren()")
        self.find(button).click()
        wait_until(lambda: self.text("#toast") == "Copied")
        return self.driver.execute_async_script("navigator.clipboard.readText().then(arguments[0])")

    def request(self):
        """The JSON that the playground would send."""
        return json.loads(self.copied("#curl").split("'")[-2])

    def forget(self, url):
        """Leaves the page, and makes the browser one that has never been at this address."""
        self.open("about:blank")
        self.devtools("Storage.clearDataForOrigin", origin=url, storageTypes="all")

    def settle(self):
        """Waits for the playground to show the answer to its latest request."""
        wait_until(lambda: self.find("main").get_attribute("aria-busy") == "false", "the fit")
        self.driver.execute_async_script("requestAnimationFrame(arguments[0])")

    def rows(self):
        """The playground's table, once it has settled, by the columns' titles without their units."""
        self.settle()
        titles, *rows = self.script("return [...document.querySelectorAll('thead tr, tbody tr')]"
                                    ".map((row) => [...row.cells].map((cell) => cell.firstChild.data))")
        return [dict(zip(titles, row)) for row in rows]
