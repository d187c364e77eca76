import io
import sys
