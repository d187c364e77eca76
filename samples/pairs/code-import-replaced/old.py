import ctypes
import io
