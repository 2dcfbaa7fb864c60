"""The numbers of the requests and events that autoseg uses, as in each protocol's XML file.

The name of an event starts with `ON_`.
"""


class Display:
    """`wl_display`"""

    SYNC = 0
    GET_REGISTRY = 1
    ON_ERROR = 0
    ON_DELETE_ID = 1


class Registry:
    """`wl_registry`"""

    BIND = 0
    ON_GLOBAL = 0


class Compositor:
    """`wl_compositor`"""

    CREATE_SURFACE = 0
    CREATE_REGION = 1


class Shm:
    """`wl_shm`"""

    CREATE_POOL = 0


class ShmPool:
    """`wl_shm_pool`"""

    CREATE_BUFFER = 0
    DESTROY = 1


class WlBuffer:
    """`wl_buffer`"""

    DESTROY = 0


class Surface:
    """`wl_surface`"""

    DESTROY = 0
    ATTACH = 1
    DAMAGE = 2
    SET_INPUT_REGION = 5
    COMMIT = 6


class Seat:
    """`wl_seat`"""

    GET_POINTER = 0
    GET_KEYBOARD = 1
    ON_CAPABILITIES = 0
    HAS_POINTER, HAS_KEYBOARD = 1, 2  # bits of the capabilities


class Pointer:
    """`wl_pointer`"""

    SET_CURSOR = 0
    ON_ENTER = 0
    ON_LEAVE = 1
    ON_MOTION = 2
    ON_BUTTON = 3


class Keyboard:
    """`wl_keyboard`"""

    ON_KEYMAP = 0
    ON_KEY = 3


class Output:
    """`wl_output`"""

    ON_GEOMETRY = 0
    ON_MODE = 1


class XdgOutputManager:
    """`zxdg_output_manager_v1`"""

    GET_XDG_OUTPUT = 1


class XdgOutput:
    """`zxdg_output_v1`"""

    ON_LOGICAL_POSITION = 0
    ON_LOGICAL_SIZE = 1


class WmBase:
    """`xdg_wm_base`"""

    GET_XDG_SURFACE = 2
    PONG = 3


class XdgSurface:
    """`xdg_surface`"""

    GET_TOPLEVEL = 1
    ACK_CONFIGURE = 4


class Toplevel:
    """`xdg_toplevel`"""

    SET_TITLE = 2
    SET_FULLSCREEN = 11
    ON_CONFIGURE = 0
    ON_CLOSE = 1


class Viewporter:
    """`wp_viewporter`"""

    GET_VIEWPORT = 1


class Viewport:
    """`wp_viewport`"""

    SET_DESTINATION = 2


class LayerShell:
    """`zwlr_layer_shell_v1`"""

    GET_LAYER_SURFACE = 0


class LayerSurface:
    """`zwlr_layer_surface_v1`"""

    SET_SIZE = 0
    SET_ANCHOR = 1
    SET_EXCLUSIVE_ZONE = 2
    ACK_CONFIGURE = 6
    DESTROY = 7
    ON_CONFIGURE = 0


class ScreencopyManager:
    """`zwlr_screencopy_manager_v1`"""

    CAPTURE_OUTPUT = 0
    DESTROY = 2


class ScreencopyFrame:
    """`zwlr_screencopy_frame_v1`"""

    COPY = 0
    DESTROY = 1
    COPY_WITH_DAMAGE = 2
    ON_BUFFER = 0
    ON_FLAGS = 1
    ON_READY = 2
    ON_FAILED = 3


class VirtualPointerManager:
    """`zwlr_virtual_pointer_manager_v1`"""

    CREATE = 0


class VirtualPointer:
    """`zwlr_virtual_pointer_v1`"""

    MOTION = 0
    MOTION_ABSOLUTE = 1
    BUTTON = 2
    FRAME = 4
    AXIS_SOURCE = 5
    AXIS_DISCRETE = 7


class VirtualKeyboardManager:
    """`zwp_virtual_keyboard_manager_v1`"""

    CREATE = 0


class VirtualKeyboard:
    """`zwp_virtual_keyboard_v1`"""

    KEYMAP = 0
    KEY = 1
    MODIFIERS = 2


class DataControlManager:
    """`ext_data_control_manager_v1` and `zwlr_data_control_manager_v1`"""

    CREATE_DATA_SOURCE = 0
    GET_DATA_DEVICE = 1
    DESTROY = 2


class DataControlDevice:
    """`ext_data_control_device_v1`"""

    SET_SELECTION = 0
    DESTROY = 1


class DataControlSource:
    """`ext_data_control_source_v1`"""

    OFFER = 0
    DESTROY = 1
    ON_SEND = 0
